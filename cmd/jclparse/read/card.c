/* Turns lines into cards, and tells their kinds apart. */
#include "read/card.h"

#include <strings.h>

Card card_of_line(const Line *line, const char *file)
{
    Card card = {.line = *line, .file = file, .end = line_offset(line, FIELD_COLUMNS)};
    card.marked = card.end < line->length && line->text[card.end] != ' ';
    while (card.end >= 8 && memcmp(line->text + card.end - 8, "        ", 8) == 0)
        card.end -= 8;
    while (card.end && line->text[card.end - 1] == ' ')
        card.end--;
    return card;
}

Card card_of_text(const char *text, const char *file, uint32_t number)
{
    Line line = {.text = text, .length = strlen(text), .number = number};
    line.columns = line.length;
    return card_of_line(&line, file);
}

Card card_keep(Arena *arena, const Card *card)
{
    Card kept = *card;
    kept.line.text = arena_string(arena, card->line.text, card->line.length);
    if (card->line.ebcdic)
        kept.line.ebcdic = arena_copy(arena, card->line.ebcdic, card->line.columns);
    return kept;
}

const Card *deck_peek(Deck *deck)
{
    if (!deck->reader)
        return deck->taken < deck->cards.count ? &deck->cards.items[deck->taken] : NULL;
    if (!deck->has_current && !deck->ended) {
        Line line = {.text = ""};
        LineResult result = lines_read(deck->reader, &line, &deck->error);
        deck->has_current = result == LINE_READ;
        deck->ended = !deck->has_current;
        deck->failed = result == LINE_FAILED;
        deck->current = deck->has_current ? card_of_line(&line, deck->file)
                                          : card_of_text("", deck->file, line.number);
    }
    return deck->has_current ? &deck->current : NULL;
}

void deck_advance(Deck *deck)
{
    deck->has_current = false;
    deck->taken++;
}

CardKind card_kind(const Card *card)
{
    const char *text = card->line.text;
    if (!card->end)
        return CARD_BLANK;
    if (text[0] != '/' || (text[1] != '/' && text[1] != '*'))
        return CARD_DATA;
    if (text[1] == '*')
        return CARD_DELIMITER;
    if (text[2] == '*')
        return CARD_COMMENT;
    return card->end == IDENTIFIER_SIZE ? CARD_NULL : CARD_STATEMENT;
}

size_t card_word_end(const Card *card, size_t at)
{
    while (at < card->end && card->line.text[at] != ' ')
        at++;
    return at;
}

size_t card_skip_blanks(const Card *card, size_t at)
{
    while (at < card->end && card->line.text[at] == ' ')
        at++;
    return at;
}

bool card_has_word(const Card *card, size_t at, const char *word)
{
    size_t length = card_word_end(card, at) - at;
    return length == strlen(word) && strncasecmp(card->line.text + at, word, length) == 0;
}

void hide_passwords(char *text)
{
    static const char keyword[] = "PASSWORD=";
    for (char *at = text; (at = strcasestr(at, keyword));) {
        at += strlen(keyword);
        const char *stops = *at == '(' ? ") " : *at == '\'' ? "'" : ", '";
        at += *at == '(' || *at == '\'';
        size_t length = strcspn(at, stops);
        memset(at, ' ', length);
        at += length;
    }
}

char *arena_upper(Arena *arena, const char *text, size_t length)
{
    char *copy = arena_string(arena, text, length);
    for (size_t i = 0; i < length; i++)
        copy[i] = upper(copy[i]);
    return copy;
}

size_t count_columns(const char *text, size_t length)
{
    size_t columns = 0;
    for (size_t at = 0; at < length; at++)
        columns += (text[at] & 0xC0) != 0x80;
    return columns;
}
