/*
 * The inside of guest storage: how an instruction's operands are checked quickly, and how a store
 * finds the instructions that it changes.
 *
 * Beside each byte of storage lies a byte of the access map. It says how much may be fetched and
 * stored from there on without more ado, so that one comparison covers protection, the crossing of
 * pages and stores into code. Data next to code is as quick as any other. Zero means "ask", and is
 * always safe: a page's map is filled in when an instruction first touches the page.
 *
 * The map is drawn for one key, the last to run other than 0. What that key may do, key 0 may too.
 *
 * An operand does not wrap round from the end of storage to its start: that is refused, as it is
 * for any program that may not store in page 0.
 */
#ifndef CPU_ACCESS_H
#define CPU_ACCESS_H

#include "cpu/instruction.h"

enum {
    ACCESS_FETCH4 = 1,    /* four bytes may be fetched; one may be if any bit is on */
    ACCESS_FETCH8 = 2,    /* eight */
    ACCESS_RUN_SHIFT = 2, /* the other bits count the bytes that may be stored and are not code */
    ACCESS_RUN_MAX = 63,
};

enum {
    PAGE_ASSIGNED = 1,
    PAGE_MAPPED = 2,  /* its part of the access map is filled in */
    PAGE_CODE = 4,    /* part of a decoded instruction may lie in it */
    PAGE_DIRTY = 8,   /* it may hold other than zeros */
    PAGE_RELIED = 16, /* translated code fetches from it without checking */
};

enum {
    /* Wide loads may stray this far outside an operand. */
    STORAGE_MARGIN = 512,
    /* Keeps a byte and its map apart in the low 12 bits, which is all some processors compare. */
    ACCESS_SKEW = 1600,
    /* Past the instruction that runs off the end of storage: for one that is not kept. */
    SPARE_ADDRESS = STORAGE_SIZE + 16,
};

typedef struct Jit Jit;

struct Storage {
    Jit *jit; /* told when what it has translated changes; NULL if there is no translator */
    uint8_t mapped_key;
    struct {
        uint8_t flags, key;
    } pages[STORAGE_PAGES + 1];
    uint8_t margin[STORAGE_MARGIN];
    _Alignas(STORAGE_PAGE) uint8_t bytes[STORAGE_SIZE + STORAGE_MARGIN];
    /* One for each halfword. Like the rest, it takes up memory only where it is used. */
    _Alignas(STORAGE_PAGE) Instruction decoded[SPARE_ADDRESS / 2 + 4];
    uint8_t skew[ACCESS_SKEW];
    uint8_t access[STORAGE_SIZE + STORAGE_MARGIN]; /* last: see JIT_WIDE_MAP */
};

static inline unsigned page_of(uint32_t address)
{
    return address >> STORAGE_PAGE_BITS;
}

/* False means only that access_fetch must be asked. The length is at most 256. */
static inline bool may_fetch_at_once(const Storage *storage, uint32_t address, unsigned length)
{
    const uint8_t *map = &storage->access[address];
    if (length == 1)
        return *map;
    if (length <= 8)
        return *map & (length <= 4 ? ACCESS_FETCH4 : ACCESS_FETCH8);
    return *map && map[length - 1];
}

static inline bool may_store_at_once(const Storage *storage, uint32_t address, unsigned length)
{
    const uint8_t *map = &storage->access[address];
    for (; length > ACCESS_RUN_MAX; length -= ACCESS_RUN_MAX, map += ACCESS_RUN_MAX)
        if (*map < ACCESS_RUN_MAX << ACCESS_RUN_SHIFT)
            return false;
    return *map >= length << ACCESS_RUN_SHIFT;
}

/* By the keys alone. In this header an address has 24 bits, and a length is not 0. */
bool access_allowed(const Storage *storage, uint32_t address, size_t length, unsigned key,
                    bool storing);

/* The whole check for an instruction's operand. Each leaves the map ready for the next time. */
bool access_fetch(Storage *storage, uint32_t address, unsigned length, unsigned key);
bool access_store(Storage *storage, uint32_t address, unsigned length, unsigned key);

/* The caller is about to fill these bytes with something new. */
void access_replace(Storage *storage, uint32_t address, size_t length);
/* From now on a store into this instruction clears its entry in `decoded`. */
void access_protect_code(Storage *storage, uint32_t address, unsigned length);
/* Gives a page new flags (PAGE_ASSIGNED or 0) and a new key. */
void access_set_page(Storage *storage, unsigned page, uint8_t assigned, uint8_t key);
/* To be called whenever the PSW key may have changed. */
void access_use_key(Storage *storage, uint8_t key);

#endif
