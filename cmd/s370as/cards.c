/* Turns records and host text into cards, and the assembler's text back into UTF-8. */
#include "cards.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <stdlib.h>

bool cards_add(CardFile *file, const uint8_t *record, size_t length, Error *error)
{
    if (length > CARD_COLUMNS)
        length = ebcdic_trim(record, length);
    if (length > CARD_COLUMNS)
        return error_set(error, "the line has %zu columns, and a card has %d", length,
                         CARD_COLUMNS);
    if (cards_count(file) == MOST_CARDS)
        return error_set(error, "a source can have %d lines at most", MOST_CARDS);
    uint8_t *card = buffer_fill(&file->text, ' ', CARD_COLUMNS);
    for (size_t i = 0; i < length; i++)
        card[i] = ebcdic_to_latin1[record[i]];
    return true;
}

static bool add_line(CardFile *file, const Line *line, const CodePage *page, Buffer *record,
                     Error *error)
{
    if (line->ebcdic)
        return cards_add(file, line->ebcdic, line->columns, error);
    record->length = 0;
    return codepage_encode(page, line->text, line->length, record, error) &&
           cards_add(file, record->data, record->length, error);
}

bool cards_read(CardFile *file, const char *path, const CodePage *page, Error *error)
{
    file->name = xstrdup(strcmp(path, "-") == 0 ? "<stdin>" : path);
    LineReader *reader = lines_open(path, &(LineOptions){.page = page}, error);
    if (!reader)
        return false;
    Buffer record = {0};
    Line line;
    LineResult result;
    do
        result = lines_read(reader, &line, error);
    while (result == LINE_READ && add_line(file, &line, page, &record, error));
    buffer_free(&record);
    lines_close(reader);
    return result == LINE_END || error_prefix(error, "%s:%u", file->name, line.number);
}

void cards_free(CardFile *file)
{
    free(file->name);
    buffer_free(&file->text);
    file->name = NULL;
}

void append_utf8(Buffer *out, Span text, const CodePage *page)
{
    uint8_t *to = buffer_reserve(out, text.length);
    size_t done = 0;
    for (; done < text.length; done++) {
        uint32_t character = page->to_unicode[latin1_to_ebcdic[(uint8_t)text.text[done]]];
        if (character < ' ' || character > '~')
            break;
        to[done] = (uint8_t)character;
    }
    out->length += done;
    for (; done < text.length; done++) {
        uint32_t character = page->to_unicode[latin1_to_ebcdic[(uint8_t)text.text[done]]];
        utf8_append(out, is_control(character) ? ' ' : character);
    }
}
