/*
 * All that the translator keeps. It lies straight before the Machine, so that translated code
 * reaches both from one register, and like the Machine it takes up memory only where it is used.
 */
#ifndef JIT_STATE_H
#define JIT_STATE_H

#include "jit/jit.h"
#include "jit/region.h"

enum {
    CODE_SIZE = 32 << 20,
    HOST_PAGE = 4096,
    HEAT_GRAIN_BITS = 8,
    CONSTANT_MAX = 64,
};

/*
 * Between regions RBX holds the Machine, RDI the Condition, and EAX the guest's address; the
 * general registers are in their usual homes. RAX, RCX, RDX and RSI are free for any instruction's
 * use.
 */
#define MACHINE RBX /* a multiple of 256, so its lowest byte serves as a zero */
#define CC RDI
extern const uint8_t usual_homes[16];

/* Translated code returns the guest's address, and above it the number of a surprised region. */
typedef struct {
    uint32_t address;
    uint32_t surprised; /* something that this region assumed does not hold; else 0 */
} Exit;

/* Where the code that all regions share lies in the cache. Offset 0 leaves, with no surprise. */
typedef struct {
    uint32_t leave;  /* stores the registers and returns RAX */
    uint32_t finish; /* only returns RAX */
    uint32_t enter, end;
} Runtime;

/* A translated region. Its number is its place in `regions`, plus 1. */
typedef struct {
    uint32_t first_member, member_count; /* 0 once it has been discarded */
} Translated;

typedef struct {
    uint32_t page, region;
} Reliance;

typedef struct {
    Runtime runtime;
    uint32_t used;
    uint32_t unsealed, sealed; /* where writing last began, and where it ended */
    bool broken;               /* the system will not let code be executed */
    uint64_t discards;
    VECTOR(Translated) regions;
    VECTOR(Site *) members;
    VECTOR(Reliance) reliances;
    struct {
        uint32_t last_region; /* to rely on it */
        uint8_t upsets;       /* how often relying on it has gone wrong */
    } pages[STORAGE_PAGES];
    /* A bit for each byte that translated code stores into without checking. */
    uint8_t stored[STORAGE_SIZE / 8];
    /* For each address, the offset of the code that is entered there, or 0. */
    uint32_t entries[STORAGE_SIZE];
    _Alignas(HOST_PAGE) uint8_t code[CODE_SIZE];
} Cache;

struct Jit {
    Machine *m;
    JitTuning tuning;
    bool has_avx, map_is_wide;

    /* Translated code uses these. */
    int32_t crossings_left;  /* passages from region to region, before it must return */
    uint32_t cc_bits[65];    /* by a Condition's leading zeros: the code, placed as BAL has it */
    Condition conditions[4]; /* by code */
    Condition sum_conditions[4]; /* those of codes 3, 2, 1 and 0, for logical sums */
    uint64_t spare;
    uint64_t constants[CONSTANT_MAX];
    unsigned constant_count;

    int64_t credit;
    unsigned spread; /* how many grains have been sampled */
    uint32_t random, runs;
    uint32_t trail;     /* how many more instructions are to be watched as they come */
    uint64_t study;     /* how many more are to be watched before any is translated */
    uint64_t crossings; /* since all was last translated afresh */
    unsigned merges;
    bool grown;             /* new code has been translated since then */
    VECTOR(Site *) waiting; /* to be translated along with the next that becomes hot */
    struct {
        uint16_t heat;
        bool sampled;
    } grains[STORAGE_SIZE >> HEAT_GRAIN_BITS];

    Code code;
    Region region;
    Profile profile;
    Cache cache;
};

/* cache.c */

/* Empties the cache. No translated code may be running. */
void cache_flush(Jit *jit);
/* Regions are added between these two, and no code runs. False if none ever can. */
bool cache_unseal(Jit *jit);
void cache_seal(Jit *jit);
/* Starts a new region, and gives its number; 0 if there is no room. */
uint32_t cache_begin(Jit *jit);
/* Adds jit->code, as the translation of jit->region. */
void cache_commit(Jit *jit);
/* No more code will enter the region. Its sites are watched for a while again. */
void cache_discard(Jit *jit, uint32_t region);
void cache_discard_site(Jit *jit, const Site *site);
Exit cache_run(Jit *jit, uint32_t address);
void cache_close(Jit *jit);

/* Whether an access could be made without a check; and that the new region makes it so. */
bool cache_may_rely(const Jit *jit, uint32_t address, unsigned length, bool storing);
void cache_rely(Jit *jit, uint32_t address, unsigned length, bool storing);

/* translate.c */

/* Each writes to jit->code. The Runtime is of labels. */
Runtime translate_runtime(Jit *jit);
void translate_region(Jit *jit, uint32_t number);

/* jit.c */

/*
 * Translated code calls this for an instruction that it cannot carry out. It gives -1 if the code
 * may go on to the next instruction, else the address with which it must return at once.
 */
int32_t jit_step(Jit *jit, uint32_t address);

#endif
