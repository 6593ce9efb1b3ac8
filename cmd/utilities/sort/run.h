/*
 * A run is a series of items in key order, in memory or in the spill file. An item is a halfword
 * record length, the key padded to whole words, and the record.
 */
#ifndef SORT_RUN_H
#define SORT_RUN_H

#include "base/buffer.h"
#include "sort/key.h"

enum { ITEM_HEADER = 2, KEY_WORD = 8 };

typedef struct {
    uint8_t *bytes; /* NULL if it has been spilled */
    uint64_t offset, size;
} Run;

/* Records as they arrived: each a halfword length and its bytes. */
typedef struct {
    Buffer records;
    size_t count;
} Batch;

/* What one thread needs to make runs. It is kept from batch to batch; zeroed, it is empty. */
typedef struct {
    Buffer keys, entries, items;
} RunMaker;

static inline size_t padded_key_length(const Keys *keys)
{
    return (keys->length + KEY_WORD - 1) / KEY_WORD * KEY_WORD;
}

/* What of its key an item holds after its header, and where in the item the whole key is. */
typedef struct {
    size_t stored, key_at, key_length;
} ItemLayout;

/* A key that is a plain field of the record is not stored again, but for its first word. */
ItemLayout item_layout(const Keys *keys);

/* Sorts a batch, keeping equal records in order, into maker->items. */
void run_make(RunMaker *maker, const Keys *keys, const Batch *batch);
void run_maker_free(RunMaker *maker);

#endif
