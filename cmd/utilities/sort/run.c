/* Sorts one batch, small enough to stay in the cache, by radix from the first byte of the key. */
#include "sort/run.h"

#include "base/bytes.h"

#include <string.h>

enum { FEW_ENTRIES = 48 };

typedef struct {
    uint64_t word; /* the part of the key being sorted on */
    uint32_t key, record;
} Entry;

typedef struct {
    const uint8_t *keys;
    size_t key_length;
} Context;

static bool is_after(const Context *context, const Entry *a, const Entry *b, size_t depth)
{
    if (a->word != b->word)
        return a->word > b->word;
    const uint8_t *rest = context->keys + depth;
    return memcmp(rest + a->key, rest + b->key, context->key_length - depth) > 0;
}

static void insertion_sort(const Context *context, Entry *entries, size_t count, size_t depth)
{
    for (size_t i = 1; i < count; i++) {
        Entry moving = entries[i];
        size_t at = i;
        for (; at > 0 && is_after(context, &entries[at - 1], &moving, depth); at--)
            entries[at] = entries[at - 1];
        entries[at] = moving;
    }
}

/* Moves on to the first word in which the entries differ. Returns its differing bits, or 0. */
static uint64_t find_difference(const Context *context, Entry *entries, size_t count, size_t *depth)
{
    for (;;) {
        uint64_t differing = 0;
        for (size_t i = 1; i < count; i++)
            differing |= entries[i].word ^ entries[0].word;
        if (differing || *depth == context->key_length)
            return differing;
        for (size_t i = 0; i < count; i++)
            entries[i].word = get64(context->keys + entries[i].key + *depth);
        *depth += KEY_WORD;
    }
}

/*
 * `depth` is how much of the key has been loaded. The largest bucket is done by the loop and the
 * others by recursion, which keeps the stack logarithmic whatever the keys.
 */
static void radix_sort(const Context *context, Entry *entries, Entry *spare, size_t count,
                       size_t depth)
{
    while (count > FEW_ENTRIES) {
        uint64_t differing = find_difference(context, entries, count, &depth);
        if (!differing)
            return;
        int shift = MAX(56 - __builtin_clzll(differing), 0);
        uint32_t sizes[256] = {0};
        uint32_t ends[256];
        for (size_t i = 0; i < count; i++)
            sizes[(uint8_t)(entries[i].word >> shift)]++;
        size_t largest = 0;
        for (uint32_t digit = 0, start = 0; digit < 256; start += sizes[digit++]) {
            ends[digit] = start;
            largest = sizes[digit] > sizes[largest] ? digit : largest;
        }
        for (size_t i = 0; i < count; i++)
            spare[ends[(uint8_t)(entries[i].word >> shift)]++] = entries[i];
        memcpy(entries, spare, count * sizeof *entries);
        for (size_t digit = 0; digit < 256; digit++)
            if (digit != largest && sizes[digit] > 1)
                radix_sort(context, entries + ends[digit] - sizes[digit], spare, sizes[digit],
                           depth);
        count = sizes[largest];
        entries += ends[largest] - count;
    }
    insertion_sort(context, entries, count, depth);
}

ItemLayout item_layout(const Keys *keys)
{
    const KeyField *key = keys->fields.items;
    if (keys->fields.count == 1 && key->field.format == FORMAT_CH && !key->descending &&
        (key->first_mask & key->last_mask) == UINT8_MAX)
        return (ItemLayout){KEY_WORD, ITEM_HEADER + KEY_WORD + key->field.offset, keys->length};
    return (ItemLayout){padded_key_length(keys), ITEM_HEADER, keys->length};
}

void run_make(RunMaker *maker, const Keys *keys, const Batch *batch)
{
    size_t key_length = padded_key_length(keys);
    const uint8_t *records = batch->records.data;
    maker->keys.length = maker->items.length = 0;
    uint8_t *all_keys = buffer_fill(&maker->keys, 0, batch->count * key_length);
    void *room = buffer_reserve(&maker->entries, 2 * batch->count * sizeof(Entry));
    Entry *entries = room;
    for (size_t i = 0, at = 0; i < batch->count; i++, at += ITEM_HEADER + get16(records + at)) {
        uint8_t *key = all_keys + i * key_length;
        keys_build(keys, records + at + ITEM_HEADER, key);
        entries[i] = (Entry){get64(key), (uint32_t)(i * key_length), (uint32_t)at};
    }

    radix_sort(&(Context){all_keys, key_length}, entries, entries + batch->count, batch->count,
               KEY_WORD);

    size_t stored = item_layout(keys).stored;
    size_t size = batch->records.length + batch->count * stored;
    uint8_t *to = buffer_reserve(&maker->items, size);
    maker->items.length = size;
    for (size_t i = 0; i < batch->count; i++) {
        const uint8_t *record = records + entries[i].record;
        size_t length = get16(record);
        put16(to, length);
        memcpy(to + ITEM_HEADER, all_keys + entries[i].key, stored);
        memcpy(to + ITEM_HEADER + stored, record + ITEM_HEADER, length);
        to += ITEM_HEADER + stored + length;
    }
}

void run_maker_free(RunMaker *maker)
{
    buffer_free(&maker->keys);
    buffer_free(&maker->entries);
    buffer_free(&maker->items);
}
