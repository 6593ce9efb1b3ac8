/* Turns records and host text into cards, and the assembler's text back into UTF-8. */
#include "cards.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <stdlib.h>

enum { TAB_WIDTH = 8, NO_BREAK_SPACE = 0xA0 };

static bool is_comment(const uint8_t *record)
{
    return ebcdic_to_latin1[record[0]] == '*' ||
           (ebcdic_to_latin1[record[0]] == '.' && ebcdic_to_latin1[record[1]] == '*');
}

bool cards_add(CardFile *file, const uint8_t *record, size_t length, Error *error)
{
    if (length > CARD_COLUMNS)
        length = ebcdic_trim(record, length);
    /* A comment that is too long for a card was never meant to continue onto the next. */
    if (length > CARD_COLUMNS && is_comment(record))
        length = STATEMENT_COLUMNS;
    if (length > CARD_COLUMNS) {
        file->failed_column = CARD_COLUMNS + 1;
        return error_set(error, "the line has %zu columns, and a card has %d", length,
                         CARD_COLUMNS);
    }
    if (cards_count(file) == MOST_CARDS)
        return error_set(error, "a source can have %d lines at most", MOST_CARDS);
    uint8_t *card = buffer_fill(&file->text, ' ', CARD_COLUMNS);
    for (size_t i = 0; i < length; i++)
        card[i] = ebcdic_to_latin1[record[i]];
    return true;
}

/*
 * In a line that fills its card already, a tab is a byte of some constant. Source copied from a web
 * page has no-break spaces for blanks; they count as such where no string can have begun.
 */
static void encode_line(CardFile *file, const Line *line, const CodePage *page, Buffer *record)
{
    uint32_t count = cards_count(file);
    bool after_quote = count && cards_at(file, count - 1)[STATEMENT_COLUMNS] != ' ';
    record->length = 0;
    buffer_reserve(record, TAB_WIDTH * line->columns + 1);
    for (size_t done = 0; done < line->length;) {
        uint32_t character = (uint8_t)line->text[done];
        size_t size = 1;
        if (character > INT8_MAX)
            size = utf8_decode(line->text + done, line->length - done, &character);
        done += MAX(size, 1);
        after_quote |= character == '\'';
        if (character == NO_BREAK_SPACE && !after_quote && line->columns != CARD_COLUMNS)
            character = ' ';
        int byte =
            character <= INT8_MAX ? page->from_latin1[character] : codepage_byte(page, character);
        file->has_strangers |= byte < 0;
        if (character == '\t' && line->columns != CARD_COLUMNS)
            buffer_fill(record, EBCDIC_BLANK, TAB_WIDTH - record->length % TAB_WIDTH);
        else
            record->data[record->length++] = byte < 0 ? latin1_to_ebcdic[STRANGER] : (uint8_t)byte;
    }
}

static bool add_line(CardFile *file, const Line *line, const CodePage *page, Buffer *record,
                     Error *error)
{
    if (line->ebcdic)
        return cards_add(file, line->ebcdic, line->columns, error);
    encode_line(file, line, page, record);
    return cards_add(file, record->data, record->length, error);
}

bool cards_read(CardFile *file, const char *path, const CodePage *page, Error *error)
{
    file->name = xstrdup(strcmp(path, "-") == 0 ? "<stdin>" : path);
    LineReader *reader = lines_open(path, &(LineOptions){.page = page, .keep_tabs = true}, error);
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
    if (result != LINE_END)
        file->failed_line = cards_count(file) + 1;
    return result == LINE_END;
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
        utf8_append(out, text.text[done] == STRANGER ? '?'
                         : is_control(character)     ? ' '
                                                     : character);
    }
}
