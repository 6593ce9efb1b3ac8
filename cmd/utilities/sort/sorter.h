/*
 * A stable sort of any number of records in bounded memory.
 *
 * Records are gathered in batches. While the caller goes on reading, a thread for each core sorts
 * full batches into runs. Runs stay in memory until they fill half of the limit, and go to one
 * unnamed work file after that. The other half is for the batches and then for the merge.
 */
#ifndef SORT_SORTER_H
#define SORT_SORTER_H

#include "base/error.h"
#include "sort/key.h"

enum { SORTER_LEAST_MEMORY = 1024 * 1024 };

typedef struct Sorter Sorter;

typedef struct {
    const uint8_t *key, *record; /* record is NULL at the end */
    size_t length;
} Sorted;

Sorter *sorter_open(const Keys *keys, size_t memory, const char *work_directory);
/* The record is at least keys->reach long, and under 64K. */
bool sorter_put(Sorter *sorter, const uint8_t *record, size_t length, Error *error);
/* The first call ends the input. The result is valid until the next. */
bool sorter_get(Sorter *sorter, Sorted *next, Error *error);
uint64_t sorter_spilled_bytes(const Sorter *sorter);
void sorter_close(Sorter *sorter);

#endif
