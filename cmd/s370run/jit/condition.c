/*
 * Code for the condition code. Where it follows from general registers, nothing is written when it
 * is set: the recipe is noted, and a branch tests the registers themselves. The Condition is made
 * only on the ways out that show it, most of which are seldom taken, or if the recipe is spoilt.
 */
#include "jit/emit.h"

bool wants_cc(Translation *t, unsigned possible)
{
    t->facts.cc = (Recipe){.kind = RECIPE_NONE, .possible = (uint8_t)possible};
    return t->node->cc_needed_after;
}

void defer_cc(Translation *t, RecipeKind kind, unsigned first, unsigned second)
{
    if (wants_cc(t, kind == RECIPE_BITS ? IF_0 | IF_1 : SIGNED_CODES))
        t->facts.cc =
            (Recipe){(uint8_t)kind, t->facts.cc.possible, (uint8_t)first, (uint8_t)second};
}

void constant_cc(Translation *t, unsigned code)
{
    if (wants_cc(t, IF_0 >> code))
        t->facts.cc.kind = RECIPE_CONSTANT;
}

void narrow_cc(Translation *t, unsigned mask)
{
    Recipe *cc = &t->facts.cc;
    unsigned left = cc->possible & mask;
    if (left)
        cc->possible = (uint8_t)left;
    if (cc->kind != RECIPE_NONE && left && !(left & (left - 1)))
        cc->kind = RECIPE_CONSTANT;
}

bool spoils_cc(const Translation *t, Registers written)
{
    const Recipe *cc = &t->facts.cc;
    return cc->kind > RECIPE_CONSTANT &&
           written & (register_bit(cc->first) | register_bit(cc->second));
}

static void load_extended(Translation *t, Reg to, unsigned number, bool with_sign)
{
    if (with_sign)
        x_op(t->c, X_MOVSXD, 8, to, gpr(t, number));
    else
        x_load(t->c, 4, to, gpr(t, number));
}

/* Minus x is 1 more than its complement, and neither of those changes the flags. */
void write_cc(Translation *t)
{
    Code *c = t->c;
    const Recipe *cc = &t->facts.cc;
    bool with_sign = cc->kind == RECIPE_SIGN || cc->kind == RECIPE_SIGNED_ORDER;
    switch ((RecipeKind)cc->kind) {
    case RECIPE_NONE:
        return;
    case RECIPE_CONSTANT:
        x_set(c, CC, (uint64_t)condition_of(3 - (unsigned)__builtin_ctz(cc->possible)));
        return;
    case RECIPE_SIGN:
        load_extended(t, CC, cc->first, with_sign);
        return;
    case RECIPE_BITS:
        load_extended(t, CC, cc->first, with_sign);
        x_unary(c, NOT, 8, reg(CC));
        x_op(c, X_LEA, 8, CC, mem(CC, 1));
        return;
    case RECIPE_SIGNED_ORDER:
    case RECIPE_UNSIGNED_ORDER:
        load_extended(t, CC, cc->first, with_sign);
        load_extended(t, RAX, cc->second, with_sign);
        x_unary(c, NOT, 8, reg(RAX));
        x_op(c, X_LEA, 8, CC, mem_indexed(CC, RAX, 0, 1));
        return;
    }
}

void settle_cc(Translation *t)
{
    write_cc(t);
    t->facts.cc.kind = RECIPE_NONE;
}

void load_cc_bits(Translation *t)
{
    const Recipe *cc = &t->facts.cc;
    if (cc->kind == RECIPE_CONSTANT) {
        x_set(t->c, RAX, (uint64_t)(3 - __builtin_ctz(cc->possible)) << LINK_CC_SHIFT);
        return;
    }
    settle_cc(t);
    x_op(t->c, X_LZCNT, 8, RAX, reg(CC));
    x_load(t->c, 4, RAX, mem_indexed(MACHINE, RAX, 2, field_at(t, t->jit->cc_bits).offset));
}

/* A test, and the condition codes for which it holds. */
typedef struct {
    When when;
    uint8_t codes;
} Test;

/* The test of the three, or its opposite, that agrees with the mask on every possible code. */
static bool choose_test(const Test tests[3], unsigned mask, unsigned possible, When *when)
{
    for (unsigned i = 0; i < 3; i++) {
        unsigned differing = (tests[i].codes ^ mask) & possible;
        if (differing == 0 || differing == possible) {
            *when = differing ? opposite(tests[i].when) : tests[i].when;
            return true;
        }
    }
    return false;
}

static void set_flags(Translation *t)
{
    const Recipe *cc = &t->facts.cc;
    if (cc->kind == RECIPE_NONE) {
        x_op(t->c, X_TEST, 8, CC, reg(CC));
        return;
    }
    Reg first = gpr_value(t, cc->first, RAX);
    if (cc->kind == RECIPE_SIGN || cc->kind == RECIPE_BITS)
        x_op(t->c, X_TEST, 4, first, reg(first));
    else
        x_alu(t->c, CMP, 4, first, gpr(t, cc->second));
}

When test_cc(Translation *t, unsigned mask)
{
    static const Test of_sign[] = {{ON_ZERO, IF_0}, {ON_LESS, IF_1}, {ON_GREATER, IF_2 | IF_3}};
    static const Test of_carry[] = {{ON_ZERO, IF_0}, {ON_BELOW, IF_1}, {ON_ABOVE, IF_2}};
    static const Test of_three[] = {{ON_NOT_LESS, IF_3}, {ON_BELOW, IF_0 | IF_2}, {NEVER, 0}};
    Code *c = t->c;
    unsigned possible = t->facts.cc.possible;
    When when;
    if (!(mask & possible) || !(~mask & possible))
        return mask & possible ? ALWAYS : NEVER;

    /* No recipe gives code 3, so for those these first tests are enough. */
    bool is_unsigned = t->facts.cc.kind == RECIPE_UNSIGNED_ORDER;
    if (choose_test(is_unsigned ? of_carry : of_sign, mask, possible, &when)) {
        set_flags(t);
        return when;
    }
    if (choose_test(of_three, mask, possible, &when)) {
        x_alu(c, CMP, 8, CC, constant(t, CONDITION_3));
        return when;
    }
    load_cc_bits(t);
    x_shift(c, SHR, 4, reg(RAX), LINK_CC_SHIFT);
    x_set(c, RCX, mask);
    x_vex(c, X_SHLX, 4, RAX, RAX, reg(RCX));
    x_test_value(c, 1, reg(RAX), IF_0);
    return ON_NOT_ZERO;
}
