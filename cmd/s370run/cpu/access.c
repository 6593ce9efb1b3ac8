/* Keeping the access map true, and dropping the decoded instructions that a store changes. */
#include "cpu/access.h"

#include "base/memory.h"
#include "jit/jit.h"

#include <string.h>

enum { FETCH_BITS = ACCESS_FETCH4 | ACCESS_FETCH8, PATCH_MAX = 8 };

typedef enum {
    PATCH,       /* a short store by an instruction, which is likely to be made again */
    STORE,       /* a longer one */
    REPLACEMENT, /* by the host, or by MVCL */
} Change;

static bool page_allows(const Storage *storage, unsigned page, unsigned key, bool storing)
{
    unsigned lock = storage->pages[page].key;
    if (!(storage->pages[page].flags & PAGE_ASSIGNED))
        return false;
    return key == 0 || key == (lock & KEY_MASK) || !(storing || lock & KEY_FETCH_PROTECTED);
}

bool access_allowed(const Storage *storage, uint32_t address, size_t length, unsigned key,
                    bool storing)
{
    if (length > STORAGE_SIZE - (size_t)address)
        return false;
    unsigned last = page_of(address + (uint32_t)length - 1);
    for (unsigned page = page_of(address); page <= last; page++)
        if (!page_allows(storage, page, key, storing))
            return false;
    return true;
}

static unsigned run_at(const Storage *storage, uint32_t address)
{
    unsigned page = page_of(address);
    if (storage->pages[page].flags & PAGE_MAPPED)
        return storage->access[address] >> ACCESS_RUN_SHIFT;
    /* A page that is not mapped holds no code. */
    return page_allows(storage, page, storage->mapped_key, true) ? ACCESS_RUN_MAX : 0;
}

static void set_run(Storage *storage, uint32_t address, unsigned run)
{
    uint8_t *map = &storage->access[address];
    *map = (uint8_t)((*map & FETCH_BITS) | MIN(run, ACCESS_RUN_MAX) << ACCESS_RUN_SHIFT);
}

/* Makes the runs that lead up to an address agree with the one that starts there. */
static void recount_before(Storage *storage, uint32_t address)
{
    unsigned run = run_at(storage, address);
    while (address-- > 0) {
        unsigned old = storage->access[address] >> ACCESS_RUN_SHIFT;
        run = MIN(run + 1, ACCESS_RUN_MAX);
        if (old == 0 || old == run)
            break;
        set_run(storage, address, run);
    }
}

/* The end of a mapped page's map depends on the page that follows. */
static void join_to_next(Storage *storage, unsigned page)
{
    uint32_t end = (page + 1) * STORAGE_PAGE;
    if (!page_allows(storage, page, storage->mapped_key, false))
        return;
    bool open = page_allows(storage, page + 1, storage->mapped_key, false);
    for (unsigned left = 1; left < 8; left++) {
        uint8_t *map = &storage->access[end - left];
        *map = (uint8_t)((*map & ~FETCH_BITS) | (open        ? FETCH_BITS
                                                 : left >= 4 ? ACCESS_FETCH4
                                                             : 0));
    }
    recount_before(storage, end);
    if (open)
        storage->pages[page + 1].flags |= PAGE_DIRTY;
}

static void map_page(Storage *storage, unsigned page)
{
    if (storage->pages[page].flags & PAGE_MAPPED)
        return;
    storage->pages[page].flags |= PAGE_MAPPED | PAGE_DIRTY;
    if (!page_allows(storage, page, storage->mapped_key, false))
        return;
    bool storable = page_allows(storage, page, storage->mapped_key, true);
    memset(&storage->access[page * STORAGE_PAGE], storable ? UINT8_MAX : FETCH_BITS, STORAGE_PAGE);
    join_to_next(storage, page);
}

static void map_operand(Storage *storage, uint32_t address, unsigned length)
{
    map_page(storage, page_of(address));
    map_page(storage, page_of(address + length - 1));
}

bool access_fetch(Storage *storage, uint32_t address, unsigned length, unsigned key)
{
    if (!access_allowed(storage, address, length, key, false))
        return false;
    map_operand(storage, address, length);
    return true;
}

void access_protect_code(Storage *storage, uint32_t address, unsigned length)
{
    uint8_t *first = &storage->pages[page_of(address)].flags;
    uint8_t *last = &storage->pages[page_of(address + length - 1)].flags;
    if ((*first | *last) & PAGE_RELIED)
        jit_note_code(storage->jit, address, length);
    *first |= PAGE_CODE;
    *last |= PAGE_CODE;
    map_operand(storage, address, length);
    for (unsigned i = 0; i < length; i++)
        storage->access[address + i] &= FETCH_BITS;
    recount_before(storage, address);
}

/* The bytes from `start` up to `end` are about to change, under the instruction at `address`. */
static void change_instruction(Storage *storage, uint32_t address, uint32_t start, uint32_t end,
                               Change change)
{
    Instruction *in = &storage->decoded[address / 2];
    unsigned length = is_held(in) ? in->held.length : instruction_length(storage->bytes[address]);
    if (address + length <= start)
        return;
    unsigned first = start > address ? start - address : 0;
    unsigned hit = (1U << MIN(end - address, length)) - (1U << first);
    unsigned changing = is_held(in) ? in->held.changing : 0;
    bool watched = in->action == ACTION_WATCHED;
    /* Translating is dear, so any store into hot code is taken for one that will come again. */
    bool patching = change == PATCH || (change == STORE && watched);
    if (patching && !(hit & ~changing))
        return;

    if (watched)
        jit_forget_instruction(storage->jit, in->held.site);
    if (!patching || !watched)
        *in = (Instruction){.action = patching ? ACTION_AFRESH : ACTION_DECODE};
    in->held.length = (uint8_t)length;
    in->held.changing = (uint8_t)(changing | hit);
}

static void change_code(Storage *storage, uint32_t start, uint32_t end, Change change)
{
    uint32_t address = start < INSTRUCTION_MAX ? 0 : (start - (INSTRUCTION_MAX - 2)) & ~1U;
    for (; address < end; address += 2)
        if (storage->decoded[address / 2].action != ACTION_DECODE)
            change_instruction(storage, address, start, end, change);
}

static void change_bytes(Storage *storage, uint32_t address, size_t length, Change change)
{
    uint32_t end = address + (uint32_t)length;
    while (address < end) {
        unsigned page = page_of(address);
        uint32_t stop = MIN(end, (page + 1) * STORAGE_PAGE);
        storage->pages[page].flags |= PAGE_DIRTY;
        if (storage->pages[page].flags & PAGE_CODE &&
            !may_store_at_once(storage, address, stop - address))
            change_code(storage, address, stop, change);
        address = stop;
    }
}

void access_replace(Storage *storage, uint32_t address, size_t length)
{
    change_bytes(storage, address, length, REPLACEMENT);
}

bool access_store(Storage *storage, uint32_t address, unsigned length, unsigned key)
{
    if (!access_allowed(storage, address, length, key, true))
        return false;
    map_operand(storage, address, length);
    change_bytes(storage, address, length, length <= PATCH_MAX ? PATCH : STORE);

    /* Whatever these bytes were, no copy now depends on them. */
    if (access_allowed(storage, address, length, storage->mapped_key, true)) {
        unsigned run = run_at(storage, address + length);
        for (unsigned i = length; i-- > 0;)
            set_run(storage, address + i, ++run);
        recount_before(storage, address);
    }
    return true;
}

static void unmap_page(Storage *storage, unsigned page)
{
    uint8_t *flags = &storage->pages[page].flags;
    if (*flags & PAGE_CODE)
        change_code(storage, page * STORAGE_PAGE, (page + 1) * STORAGE_PAGE, REPLACEMENT);
    if (*flags & PAGE_RELIED)
        jit_forget_page(storage->jit, page);
    if (*flags & PAGE_MAPPED)
        memset(&storage->access[page * STORAGE_PAGE], 0, STORAGE_PAGE);
    *flags &= PAGE_ASSIGNED | PAGE_DIRTY;
}

void access_set_page(Storage *storage, unsigned page, uint8_t assigned, uint8_t key)
{
    uint8_t *flags = &storage->pages[page].flags;
    if ((*flags & PAGE_ASSIGNED) == assigned && storage->pages[page].key == key)
        return;
    unmap_page(storage, page);
    *flags = (*flags & PAGE_DIRTY) | assigned;
    storage->pages[page].key = key;
    if (page > 0 && storage->pages[page - 1].flags & PAGE_MAPPED)
        join_to_next(storage, page - 1);
}

void access_use_key(Storage *storage, uint8_t key)
{
    if (key == 0 || key == storage->mapped_key)
        return;
    for (unsigned page = 0; page < STORAGE_PAGES; page++)
        if (storage->pages[page].flags & (PAGE_MAPPED | PAGE_RELIED))
            unmap_page(storage, page);
    storage->mapped_key = key;
}
