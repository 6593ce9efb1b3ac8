/* Continues operands by rules that IBM's systems accept as well. */
#include "print/layout.h"

#include "read/card.h"

enum { FIRST_CONTINUATION_COLUMN = 4, NAME_COLUMNS = 8, VERB_COLUMNS = 4 };

void layout_string(const char *text, bool double_ampersands, Buffer *out)
{
    buffer_byte(out, '\'');
    for (; *text; text++)
        buffer_fill(out, (uint8_t)*text,
                    *text == '\'' || (*text == '&' && double_ampersands) ? 2 : 1);
    buffer_byte(out, '\'');
}

/* Up to and including the next separator outside apostrophes. */
static size_t token_length(const char *text, char separator)
{
    size_t length = 0;
    for (bool quoted = false; text[length] && (quoted || text[length] != separator); length++)
        quoted ^= text[length] == '\'';
    return length + (text[length] != '\0');
}

static void new_card(size_t column, Buffer *out)
{
    buffer_string(out, "\n//");
    buffer_fill(out, ' ', column - 1 - IDENTIFIER_SIZE);
}

/*
 * Appends a token from that column on, going on in column 16 whenever it passes column 71. Gives
 * the next free column; or 0 if it had to be broken outside a string or beside an apostrophe.
 */
static size_t put_token(const char *token, size_t length, size_t column, Buffer *out)
{
    bool quoted = false;
    bool clean = true;
    for (size_t at = 0; at < length; at++) {
        bool begins_character = (token[at] & 0xC0) != 0x80;
        if (begins_character && column > FIELD_COLUMNS) {
            clean &= quoted && token[at - 1] != '\'';
            new_card(column = CONTINUATION_COLUMN, out);
        }
        quoted ^= token[at] == '\'';
        column += begins_character;
        buffer_byte(out, (uint8_t)token[at]);
    }
    return clean ? column : 0;
}

/* A token that is too long for a card is tried in each column in which it may begin. */
static size_t put_on_new_card(const char *token, size_t length, Buffer *out)
{
    size_t start = out->length - (out->data[out->length - 1] == ' ');
    for (size_t column = CONTINUATION_COLUMN;; column--) {
        out->length = start;
        new_card(column, out);
        size_t next = put_token(token, length, column, out);
        if (next || column == FIRST_CONTINUATION_COLUMN)
            return next ? next : FIELD_COLUMNS + 1;
    }
}

/* The first operand has to begin on the first card, but may do so further left. */
static size_t put_first(const char *name, const char *verb, const char *token, size_t length,
                        Buffer *out)
{
    size_t start = out->length;
    size_t next = 0;
    for (int width = NAME_COLUMNS + VERB_COLUMNS; !next && width >= 0; width--) {
        out->length = start;
        int name_width = width > NAME_COLUMNS ? NAME_COLUMNS : width;
        buffer_printf(out, "//%-*s %-*s%s", name_width, name, length ? width - name_width : 0, verb,
                      length ? " " : "");
        next = put_token(token, length, out->length - start + 1, out);
    }
    return next ? next : FIELD_COLUMNS + 1;
}

void layout_statement(const char *name, const char *verb, const char *operands, char separator,
                      Buffer *out)
{
    size_t length = token_length(operands, separator);
    size_t column = put_first(name, verb, operands, length, out);
    for (const char *token = operands + length; *token; token += length) {
        length = token_length(token, separator);
        if (column + count_columns(token, length) <= FIELD_COLUMNS + 1)
            column = put_token(token, length, column, out);
        else
            column = put_on_new_card(token, length, out);
    }
    buffer_byte(out, '\n');
}
