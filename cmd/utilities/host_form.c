/* Reads a DD's rule, and converts single records by it. */
#include "host_form.h"

#include "base/bytes.h"
#include "base/number.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

#define CURE                                                                                     \
    "name its packed and binary columns, as in SUBSYS=(UNIX,'11-15'), or pass it as it is with " \
    "FILEDATA=BINARY"

static bool parse_columns(Form *form, char *word)
{
    const char *first = strsep(&word, "-");
    uint64_t from, to;
    if (form->field_count == FORM_MOST_FIELDS || !parse_number(first, LARGEST_RECORD, &from) ||
        !parse_number(word ? word : first, LARGEST_RECORD, &to) || from == 0 || to < from)
        return false;
    form->fields[form->field_count].first = (uint32_t)from;
    form->fields[form->field_count++].last = (uint32_t)to;
    return true;
}

static bool parse_word(Form *form, char *word, Error *error)
{
    static const struct {
        const char *word;
        Framing framing;
        bool raw;
    } words[] = {
        {"TEXT", FRAMING_LINES, false},        {"BINARY", FRAMING_FIXED, true},
        {"RECORD", FRAMING_VARIABLE, true},    {"FIXED", FRAMING_FIXED, false},
        {"VARIABLE", FRAMING_VARIABLE, false},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcmp(word, words[i].word) != 0)
            continue;
        form->framing = words[i].framing;
        form->raw |= words[i].raw;
        return true;
    }
    return parse_columns(form, word) ||
           error_set(error,
                     "SUBSYS=(UNIX,...) takes FIXED, VARIABLE and up to %d columns such as "
                     "'11-15', not %s",
                     FORM_MOST_FIELDS, word);
}

bool form_parse(Form *form, const char *rule, uint8_t recfm, Error *error)
{
    char *copy = xstrdup(rule ? rule : ""), *rest;
    bool ok = true;
    *form = (Form){0};
    for (char *word = strtok_r(copy, ",'()", &rest); ok && word;
         word = strtok_r(NULL, ",'()", &rest))
        ok = parse_word(form, word, error);
    free(copy);
    if (form->field_count && form->framing == FRAMING_LINES)
        form->framing = recfm_kind(recfm) == RECFM_V ? FRAMING_VARIABLE : FRAMING_FIXED;
    return ok;
}

bool form_is_text_at(const Form *form, size_t index)
{
    for (size_t i = 0; i < form->field_count; i++)
        if (index + 1 >= form->fields[i].first && index < form->fields[i].last)
            return false;
    return !form->raw;
}

static bool not_text(size_t index, uint8_t byte, Error *error)
{
    return error_code(error, DATA_BAD_ATTRIBUTES,
                      "column %zu holds X'%02X', which is not text; " CURE, index + 1, byte);
}

static bool encode_line(const CodePage *page, const Record *record, Buffer *out, Error *error)
{
    size_t length = ebcdic_trim(record->data, record->length);
    for (size_t i = 0; i < length; i++) {
        uint32_t character = page->to_unicode[record->data[i]];
        if (is_control(character) && character != '\t')
            return not_text(i, record->data[i], error);
    }
    codepage_decode(page, record->data, length, out);
    buffer_byte(out, '\n');
    return true;
}

bool form_encode(const Form *form, const CodePage *page, const Record *record, Buffer *out,
                 Error *error)
{
    if (form->framing == FRAMING_LINES)
        return encode_line(page, record, out, error);
    size_t length = form->framing == FRAMING_FIXED && form->length ? form->length : record->length;
    if (ebcdic_trim(record->data, record->length) > length)
        return error_code(error, DATA_WRONG_LENGTH, "it has %zu bytes, and the program's have %zu",
                          record->length, length);
    if (form->framing == FRAMING_VARIABLE)
        put32(buffer_fill(out, 0, sizeof(uint32_t)), length);
    uint8_t *to = buffer_fill(out, EBCDIC_BLANK, length);
    if (length && record->length)
        memcpy(to, record->data, MIN(length, record->length));
    for (size_t i = 0; !form->raw && i < length; i++) {
        uint32_t character = page->to_unicode[to[i]];
        if (!form_is_text_at(form, i))
            continue;
        if (is_control(character) || character > UINT8_MAX)
            return not_text(i, to[i], error);
        to[i] = (uint8_t)character;
    }
    return true;
}

bool form_decode(const Form *form, const CodePage *page, const Record *written, Buffer *out,
                 Error *error)
{
    uint8_t *to = buffer_fill(out, 0, written->length);
    for (size_t i = 0; i < written->length; i++) {
        uint8_t byte = written->data[i];
        bool is_text = form_is_text_at(form, i);
        if (is_text && (is_control(byte) || page->from_latin1[byte] < 0))
            return not_text(i, byte, error);
        to[i] = is_text ? (uint8_t)page->from_latin1[byte] : byte;
    }
    return true;
}
