/*
 * The cards of a control data set, and statement text gathered from them. Text here is Latin-1,
 * which stands for EBCDIC one to one, so a literal keeps the very bytes that were on the card.
 */
#ifndef UTILITIES_CARDS_H
#define UTILITIES_CARDS_H

#include "utility.h"

/* The columns that statements use; the next one marks a continuation. */
enum { STATEMENT_COLUMNS = 71, LONGEST_STATEMENT = 256 * 1024 };

typedef struct {
    Utility *utility;
    const char *dd;
    RecordReader *reader;
    const char *lines; /* read in place of a DD: UTF-8, a statement to a line */
    bool echo;         /* print each card as it is read */
    bool held, failed;
    uint32_t number;
    Record record;  /* the current card, whole */
    Buffer text;    /* the same as text, at least 80 columns */
    size_t columns; /* how many of them hold a statement */
    Buffer own;
} Cards;

/* Reports its own failure. The cards are to be closed either way. */
bool cards_open(Cards *cards, Utility *utility, const char *dd);
/* `name` is what messages call them. */
void cards_from_lines(Cards *cards, Utility *utility, const char *name, const char *lines);
void cards_close(Cards *cards);
/* False at the end, or after a failure that has been reported. */
bool cards_next(Cards *cards);
/* Makes cards_next give the current card again. */
void cards_hold(Cards *cards);

/* Text that remembers where each of its characters stood. */
typedef struct {
    Buffer characters;
    VECTOR(Spot) spots;
} Text;

void text_add(Text *text, char character, Spot spot);
/* At the end of the text, the spot just after its last character. */
Spot text_spot(const Text *text, size_t at);
void text_free(Text *text);

#endif
