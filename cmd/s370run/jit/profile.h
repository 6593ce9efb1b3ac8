/*
 * What the translator has seen of the instructions that it watches. A site is one such instruction.
 * Translated code is specialised on what its sites show, and checks at run time that it still
 * holds.
 */
#ifndef JIT_PROFILE_H
#define JIT_PROFILE_H

#include "cpu/machine.h"

enum { SITE_MAX = 1 << 18, TARGET_MAX = 4, VARIANT_MAX = 6 };

/* A bit for each general register, register 0 lowest. NO_REGISTER has none. */
typedef uint16_t Registers;
enum { ALL_REGISTERS = UINT16_MAX };

static inline Registers register_bit(unsigned number)
{
    return (Registers)(number < 16 ? 1U << number : 0);
}

typedef struct {
    uint32_t values[16]; /* the registers when it was first seen, without their top bytes */
    Registers varied;    /* those that have since held another address */
    Registers flagged;   /* those that have made an address that had to be cut to 24 bits */
    uint16_t count;      /* times seen, up to UINT16_MAX */
    uint16_t countdown;  /* times that it must yet be seen before it is translated */
    bool overflowed;     /* it has set condition code 3 */
    bool ever_translated, waiting;
    bool may_lack_mask; /* it has been translated in reliance on `flagged` */
    uint32_t address;
    uint32_t divisor; /* of a division that has only ever had one; else 0 */
    /* Where it has branched to. A count above the maximum means that there were more. */
    uint32_t targets[TARGET_MAX];
    uint8_t target_count;
    /* Its bytes: more than one set, if the program changes them. */
    uint8_t variant_count;
    uint8_t variants[VARIANT_MAX][INSTRUCTION_MAX];
    uint16_t node;         /* in the region that is being formed, or 0 */
    uint16_t copies;       /* how many regions depend on it */
    uint32_t entry_region; /* the one that is entered here, or 0 */
} Site;

/* Site 0 is none. */
typedef struct {
    uint32_t count;
    Site sites[SITE_MAX];
} Profile;

/* The site at an address, or NULL. */
Site *profile_find(Profile *profile, const Machine *m, uint32_t address);
/* The same, making one if there is room and the instruction can be kept. */
Site *profile_watch(Profile *profile, Machine *m, uint32_t address, uint16_t countdown);
/* Executes a site's instruction, noting what happens. Gives the address of the next. */
uint32_t profile_step(Site *site, Machine *m);
/* Brings `flagged` up to date, and says whether that changed it. */
bool profile_addresses(Site *site, const Machine *m);
/* Gives every instruction back to the interpreter. */
void profile_clear(Profile *profile, Machine *m);

/*
 * Of an instruction's bits that the program changes, the immediate byte or length and the
 * displacements can be read at run time. The others, which this gives, tell its variants apart.
 */
void variant_bits(const uint8_t *bytes, unsigned changing, uint8_t bits[INSTRUCTION_MAX]);

#endif
