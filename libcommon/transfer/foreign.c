#include "transfer/foreign.h"

#include "base/bytes.h"

#include <stdlib.h>
#include <string.h>

enum { ENTRY_TTR = 8, ENTRY_FLAGS = 11, ENTRY_USER_DATA = 12, USED_FIELD = 2 };
enum { FLAG_ALIAS = 0x80, TTR_COUNT_SHIFT = 5, HALFWORDS = 0x1F };

static const uint8_t LAST_NAME[FOREIGN_KEY] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};

DataResult foreign_read_directory(const uint8_t block[FOREIGN_BLOCK], Entries *entries,
                                  Error *error)
{
    size_t used = get16(block);
    size_t at = USED_FIELD;
    while (used <= FOREIGN_BLOCK && at + FOREIGN_KEY <= used) {
        const uint8_t *bytes = block + at;
        if (memcmp(bytes, LAST_NAME, FOREIGN_KEY) == 0)
            return DATA_END;
        uint8_t flags = at + ENTRY_FLAGS < used ? bytes[ENTRY_FLAGS] : 0;
        uint8_t user_length = (uint8_t)(2 * (flags & HALFWORDS));
        at += ENTRY_USER_DATA + (size_t)user_length;
        if (at > used || entries->count == MOST_FOREIGN_ENTRIES)
            break;
        DirectoryEntry *entry = VECTOR_PUSH(entries);
        *entry = (DirectoryEntry){.alias = flags & FLAG_ALIAS,
                                  .start = get24(bytes + ENTRY_TTR),
                                  .ttr_count = flags >> TTR_COUNT_SHIFT & 3,
                                  .user_length = user_length};
        ebcdic_get_name(entry->name, bytes, FOREIGN_KEY);
        memcpy(entry->user_data, bytes + ENTRY_USER_DATA, user_length);
    }
    if (at == used && entries->count < MOST_FOREIGN_ENTRIES)
        return DATA_OK;
    error_code(error, DATA_DAMAGED, "the directory is damaged after %zu entries", entries->count);
    return DATA_FAILED;
}

static int compare_names(const void *a, const void *b)
{
    return name_compare(((const DirectoryEntry *)a)->name, ((const DirectoryEntry *)b)->name);
}

static void append_entry(Buffer *blocks, const uint8_t *entry, size_t size)
{
    enum { WHOLE = FOREIGN_KEY + FOREIGN_BLOCK };
    if (!blocks->length ||
        get16(blocks->data + blocks->length - FOREIGN_BLOCK) + size > FOREIGN_BLOCK)
        put16(buffer_fill(blocks, 0, WHOLE) + FOREIGN_KEY, USED_FIELD);
    uint8_t *block = blocks->data + blocks->length - FOREIGN_BLOCK;
    memcpy(block - FOREIGN_KEY, entry, FOREIGN_KEY);
    memcpy(block + get16(block), entry, size);
    put16(block, get16(block) + size);
}

void foreign_write_directory(Entries *entries, Buffer *blocks)
{
    if (entries->count)
        qsort(entries->items, entries->count, sizeof *entries->items, compare_names);
    uint8_t bytes[ENTRY_USER_DATA + USER_DATA_SIZE];
    for (size_t i = 0; i < entries->count; i++) {
        const DirectoryEntry *entry = &entries->items[i];
        ebcdic_put_name(bytes, FOREIGN_KEY, entry->name);
        put24(bytes + ENTRY_TTR, entry->start);
        bytes[ENTRY_FLAGS] =
            (uint8_t)((entry->alias ? FLAG_ALIAS : 0) | entry->ttr_count << TTR_COUNT_SHIFT |
                      entry->user_length / 2);
        memcpy(bytes + ENTRY_USER_DATA, entry->user_data, entry->user_length);
        append_entry(blocks, bytes, ENTRY_USER_DATA + (size_t)entry->user_length);
    }
    memset(bytes, 0, ENTRY_USER_DATA);
    memcpy(bytes, LAST_NAME, FOREIGN_KEY);
    append_entry(blocks, bytes, ENTRY_USER_DATA);
}

static int compare_addresses(const void *a, const void *b)
{
    const DirectoryEntry *first = a;
    const DirectoryEntry *second = b;
    if (first->start != second->start)
        return first->start < second->start ? -1 : 1;
    return first->alias != second->alias ? first->alias - second->alias : compare_names(a, b);
}

void foreign_sort(Entries *entries)
{
    if (entries->count)
        qsort(entries->items, entries->count, sizeof *entries->items, compare_addresses);
}

typedef struct {
    Library *library;
    const Attributes *attributes;
    const Entries *entries;
    bool *settled; /* for each entry */
    Buffer *lost;
    Arrival *arrival;
    Error fault; /* of the member being read, if its text is not empty */
} Loader;

/* The index of the first entry at or after the address. */
static size_t first_entry_from(const Entries *entries, Ttr ttr)
{
    size_t low = 0;
    for (size_t high = entries->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (entries->items[middle].start < ttr)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_member_fault(const Error *error)
{
    return error->code == DATA_DAMAGED || error->code == DATA_WRONG_LENGTH;
}

/* Ends the member that lay from `first` to `last`, where its empty block is. */
static bool finish_member(Loader *loader, Ttr first, Ttr last, Error *error)
{
    size_t from = first_entry_from(loader->entries, first);
    size_t to = first_entry_from(loader->entries, first == last ? last + 1 : last);
    Arrival *arrival = loader->arrival;
    loader->arrival = NULL;
    if (from >= to || loader->fault.text[0]) {
        arrival_abandon(arrival);
    } else if (!arrival_stow(arrival, loader->entries->items + from, to - from, error)) {
        if (!is_member_fault(error))
            return false;
        loader->fault = *error;
    }
    for (size_t i = from; i < to; i++) {
        if (loader->fault.text[0] && !loader->settled[i])
            buffer_printf(loader->lost, "%s: %s\n", loader->entries->items[i].name,
                          loader->fault.text);
        loader->settled[i] = true;
    }
    loader->fault.text[0] = '\0';
    return true;
}

static bool load_members(Loader *loader, ForeignReader *read, void *context, Error *error)
{
    Ttr first = 0;
    Ttr ttr;
    Block block;
    DataResult result;
    while ((result = read(context, &ttr, &block, error)) == DATA_OK) {
        if (!loader->arrival) {
            loader->arrival = arrival_begin(loader->library, loader->attributes, error);
            first = ttr;
        }
        if (!loader->arrival)
            return false;
        if (block.length == 0) {
            if (!finish_member(loader, first, ttr, error))
                return false;
        } else if (!loader->fault.text[0] && !arrival_add(loader->arrival, ttr, &block, error)) {
            if (!is_member_fault(error))
                return false;
            loader->fault = *error;
        }
    }
    return result == DATA_END;
}

bool foreign_load(Library *library, const Attributes *attributes, Entries *entries,
                  ForeignReader *read, void *context, Buffer *lost, Error *error)
{
    foreign_sort(entries);
    Loader loader = {.library = library,
                     .attributes = attributes,
                     .entries = entries,
                     .settled = xcalloc(entries->count, sizeof(bool)),
                     .lost = lost};
    bool ok = load_members(&loader, read, context, error);
    for (size_t i = 0; ok && i < entries->count; i++)
        if (!loader.settled[i])
            buffer_printf(lost, "%s: there is no whole member at its address, TTR %06X\n",
                          entries->items[i].name, entries->items[i].start);
    arrival_abandon(loader.arrival);
    free(loader.settled);
    return ok;
}
