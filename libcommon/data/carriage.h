/* Carriage control: the first byte of a record of RECFM=A or RECFM=M, which moves the paper. */
#ifndef DATA_CARRIAGE_H
#define DATA_CARRIAGE_H

#include "data/attributes.h"

typedef struct {
    bool new_page;
    uint8_t channel; /* 1 to 12 for a machine code that skips to one; else 0 */
    uint8_t lines;   /* 0 leaves the paper where it is, so that the next text overprints */
    bool before;     /* the paper moves first, and then the text is printed */
    bool prints;     /* false for a machine code that only moves the paper */
} Carriage;

/* For any RECFM: one with no control gives single spacing. */
Carriage carriage_decode(uint8_t recfm, uint8_t control);

#endif
