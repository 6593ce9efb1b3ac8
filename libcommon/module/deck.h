/*
 * Object decks: what a translator punches. Each card is 80 bytes, and has X'02' and then ESD, TXT,
 * RLD, SYM or END in its first four columns. An END card closes one module.
 */
#ifndef MODULE_DECK_H
#define MODULE_DECK_H

#include "module/module.h"

enum { DECK_CARD = 80 };

/*
 * Appends a module's cards. Columns 73-80 get as much of `name` (the TITLE's, or "") as there is,
 * and a sequence number in the rest.
 */
void deck_write(const Module *module, const char *name, Buffer *cards);

/* False for anything else in a linker's input, such as a control statement. */
bool deck_is_card(const uint8_t *card, size_t length);

/* Takes cards one at a time. A zeroed DeckReader is at the start of a deck. */
typedef struct {
    Module module;
    VECTOR(EsdSymbol) labels;
    size_t cards; /* read of this module; not 0 at the end of the input means a missing END */
} DeckReader;

/*
 * At an END card, checks the whole module, moves it to `module`, which the caller then frees, and
 * sets `ended`. After an error the reader can only be freed.
 */
bool deck_read_card(DeckReader *reader, const uint8_t card[DECK_CARD], Module *module, bool *ended,
                    Error *error);
void deck_reader_free(DeckReader *reader);

#endif
