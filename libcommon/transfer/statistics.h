/* The statistics that the ISPF editor keeps in the user data of a member's directory entry. */
#ifndef TRANSFER_STATISTICS_H
#define TRANSFER_STATISTICS_H

#include "data/blocks.h"

#include <time.h>

typedef struct {
    uint8_t version, level;
    struct tm created, changed;
    uint16_t lines, first_lines, changed_lines;
    char user[9];
} Statistics;

/* False if the user data is something else. */
bool statistics_decode(const DirectoryEntry *entry, Statistics *statistics);
/* Uses the year, the day of the year and the time of day. */
void statistics_encode(const Statistics *statistics, DirectoryEntry *entry);

#endif
