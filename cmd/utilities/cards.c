#include "cards.h"

#include <stdlib.h>
#include <string.h>

bool cards_open(Cards *cards, Utility *utility, const char *dd)
{
    utility->control_dd = dd;
    *cards = (Cards){.utility = utility, .dd = dd, .echo = true};
    cards->reader = utility_reader(utility, dd);
    cards->failed = !cards->reader;
    return cards->reader;
}

void cards_from_lines(Cards *cards, Utility *utility, const char *name, const char *lines)
{
    utility->control_dd = name;
    *cards = (Cards){.utility = utility, .dd = name, .lines = lines, .echo = true};
}

void cards_close(Cards *cards)
{
    step_close_reader(cards->utility->step, cards->dd, cards->reader);
    buffer_free(&cards->text);
    buffer_free(&cards->own);
    cards->reader = NULL;
}

static DataResult next_line(Cards *cards)
{
    Utility *utility = cards->utility;
    if (!*cards->lines)
        return DATA_END;
    size_t length = strcspn(cards->lines, "\n");
    cards->own.length = 0;
    buffer_byte(&cards->own, EBCDIC_BLANK);
    if (!codepage_encode(utility->description->codepage, cards->lines, length, &cards->own,
                         &utility->error)) {
        utility_fail(utility, FAULT_SYNTAX, cards->dd);
        return DATA_FAILED;
    }
    cards->lines += length + (cards->lines[length] == '\n');
    cards->record = (Record){cards->own.data, cards->own.length};
    return DATA_OK;
}

bool cards_next(Cards *cards)
{
    if (cards->held) {
        cards->held = false;
        return true;
    }
    if (cards->failed || cards->utility->abend)
        return false;
    DataResult result =
        cards->lines ? next_line(cards)
                     : utility_read(cards->utility, cards->dd, cards->reader, &cards->record);
    cards->failed = result == DATA_FAILED;
    if (result != DATA_OK)
        return false;
    cards->number++;
    cards->columns = cards->lines ? cards->record.length : STATEMENT_COLUMNS;
    cards->text.length = 0;
    size_t length =
        cards->lines ? cards->record.length : MIN(cards->record.length, (size_t)CARD_LENGTH);
    uint8_t *text = buffer_fill(&cards->text, ' ', MAX(length + 1, (size_t)CARD_LENGTH));
    for (size_t i = 0; i < length; i++)
        text[i] = ebcdic_to_latin1[cards->record.data[i]];
    buffer_text(&cards->text);
    if (cards->echo)
        utility_print_bytes(cards->utility, cards->record.data, cards->record.length);
    return true;
}

void cards_hold(Cards *cards)
{
    cards->held = true;
}

void text_add(Text *text, char character, Spot spot)
{
    buffer_byte(&text->characters, (uint8_t)character);
    *VECTOR_PUSH(&text->spots) = spot;
}

Spot text_spot(const Text *text, size_t at)
{
    if (at < text->spots.count)
        return text->spots.items[at];
    Spot last = text->spots.count ? text->spots.items[text->spots.count - 1] : (Spot){0};
    return (Spot){last.card, last.column + 1};
}

void text_free(Text *text)
{
    buffer_free(&text->characters);
    free(text->spots.items);
    *text = (Text){0};
}
