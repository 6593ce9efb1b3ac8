/* Merges runs. Of equal items, that of the earlier run comes first. */
#ifndef SORT_MERGE_H
#define SORT_MERGE_H

#include "base/error.h"
#include "sort/run.h"

/* The least buffer for a spilled run: room for the longest item. */
enum { MERGE_WINDOW = 128 * 1024 };

typedef struct Merge Merge;

Merge *merge_open(const Run *runs, size_t count, ItemLayout layout, int spill_fd);
/* Sets *item to the next, valid until the next call, or to NULL at the end. */
bool merge_next(Merge *merge, const uint8_t **item, Error *error);
void merge_close(Merge *merge);

#endif
