/*
 * What the routines that write the code for each instruction have in common.
 *
 * The code for an instruction deals only with the usual case. At any doubt it declines: it jumps to
 * where the interpreter carries out that one instruction, raising whatever interruption is due, and
 * comes back in after it. So the code must change nothing, not even the Condition, until it can no
 * longer decline; that is what keeps interruptions precise.
 */
#ifndef JIT_EMIT_H
#define JIT_EMIT_H

#include "jit/state.h"

typedef enum {
    RECIPE_NONE,     /* the Condition is in CC, if anything needs it */
    RECIPE_CONSTANT, /* only one code is possible */
    RECIPE_SIGN,     /* of the first register */
    RECIPE_BITS,     /* whether it is zero */
    RECIPE_SIGNED_ORDER,
    RECIPE_UNSIGNED_ORDER, /* of the two */
} RecipeKind;

/* How the condition code is to be had. */
typedef struct {
    uint8_t kind;
    uint8_t possible; /* the codes that it can be, as a branch mask */
    uint8_t first, second;
} Recipe;

/* What is known at the point where code is being written. */
typedef struct {
    Registers known; /* those whose low 24 bits are in `values` */
    Registers zero;  /* those whose 32 bits are all zero */
    uint32_t values[16];
    Recipe cc;
} Facts;

struct Translation {
    Jit *jit;
    Code *c;
    const Region *region;
    uint32_t number;
    const Node *node;
    Facts facts;
    bool has_small_loop;
    Registers learned; /* those whose facts the present instruction has brought up to date */
    Label decline;     /* of the present instruction, if it has asked for one */
    Label step, dispatch, leave, surprise; /* the region's shared code, likewise */
};

extern const Rule general_rules[ACTION_COUNT], bit_rules[ACTION_COUNT], branch_rules[ACTION_COUNT],
    character_rules[ACTION_COUNT], decimal_rules[ACTION_COUNT], float_rules[ACTION_COUNT];

/* translate.c: the ways out of an instruction. */

void decline_if(Translation *t, When when);
/* Where to go when an assumption fails before `node`. The region is then discarded. */
Label surprise_at(Translation *t, const Node *node);
/* Keeps the flags until it has jumped. */
void jump_along(Translation *t, When when, const Edge *edge);
/* Allows for the registers that the present instruction changes. A branch calls this itself. */
void update_facts(Translation *t);
/* Goes on at the guest address in EAX. */
void dispatch(Translation *t);

/* operand.c: registers, storage and calls. */

/* A field of the Machine or the Jit. */
Operand field_at(const Translation *t, const void *field);
Operand constant(Translation *t, uint64_t value);

Operand gpr(const Translation *t, unsigned number);
/* The host register that has a general register's value: its own, or else `spare`, loaded now. */
Reg gpr_value(Translation *t, unsigned number, Reg spare);
/* The one to build its new value in, for set_gpr to finish with. */
Reg gpr_target(const Translation *t, unsigned number, Reg spare);
void set_gpr(Translation *t, unsigned number, Reg from);
/* Both halves of an even and odd pair, as one number. Each uses RDX. */
void load_pair(Translation *t, unsigned even, Reg to);
void set_pair(Translation *t, unsigned even, Reg from);
void learn(Translation *t, unsigned number, uint32_t value);

/* A guest address: a constant, or a host register plus a constant. */
typedef struct {
    bool is_constant;
    uint32_t value;
    Reg r;
} Address;

/*
 * Of the present instruction's operand 0 or 1. May use `spare`, and RAX. An address that is not
 * accessed is left in `spare` alone. One that is may lack its mask: its check then declines.
 */
Address operand_address(Translation *t, unsigned which, Reg spare);
void load_address(Translation *t, Reg to, Address address);
Operand bytes_of(const Translation *t, Address address);
/* Declines unless the operand is accessible. A length found at run time is in ECX, less one. */
void check_operand(Translation *t, unsigned which, Address address);
/* The two together. Operand 0 uses RSI, and operand 1 RDX. */
Operand storage_operand(Translation *t, unsigned which);
/* How far the first operand lies after the second, if that is known now. */
bool known_distance(const Node *node, Address first, Address second, int32_t *distance);
/* Declines if it is from `low` to `high`. Uses RAX. */
void decline_if_distance(Translation *t, Address first, Address second, int32_t low, int32_t high);
/* Loads the instruction's second byte, as EX or a store into it has left it. */
void load_live_byte(Translation *t, Reg to);

/* A big-endian field of 1 to 8 bytes. A store destroys `from`. */
void load_field(Translation *t, Reg to, Operand field, unsigned length, Reg spare);
void store_field(Translation *t, Operand field, unsigned length, Reg from);

/* Around a call of a C function. The arguments are set between the two; the result is in RAX. */
void begin_call(Translation *t);
void end_call(Translation *t, uintptr_t function);

/* condition.c */

enum { SIGNED_CODES = IF_0 | IF_1 | IF_2 };

/*
 * An instruction that sets the condition code calls one of these three. The first says whether the
 * Condition must be left in CC. If the interpreter, in its place, sets a code 3 that is not among
 * those `possible`, the region is left.
 */
bool wants_cc(Translation *t, unsigned possible);
void defer_cc(Translation *t, RecipeKind kind, unsigned first, unsigned second);
void constant_cc(Translation *t, unsigned code);

/* Notes that the code meets a mask. */
void narrow_cc(Translation *t, unsigned mask);
bool spoils_cc(const Translation *t, Registers written);
/* Both make the Condition, using RAX but leaving the flags. The second drops the recipe. */
void write_cc(Translation *t);
void settle_cc(Translation *t);
/* Puts the code in EAX, where BAL has it. */
void load_cc_bits(Translation *t);
/* Sets the flags, and says when they show that the code meets the mask. Uses RAX and RCX. */
When test_cc(Translation *t, unsigned mask);

#endif
