/*
 * Code for short and long hexadecimal floating point, in host integers. A short number is worked on
 * as a long one whose right half is zero. Whatever could interrupt is declined, as is extended
 * precision, which has no rules here.
 */
#include "jit/emit.h"

/* The detail of a rule, beside what its operation code tells. */
enum { SUBTRACTING = 1, UNNORMALIZED = 2 };
enum { SHORT_CODES = 0x10, BIAS = 64, SIGN_IN_BYTE = 0x80 };
#define SIGN (UINT64_C(1) << 63)
#define FRACTION ((UINT64_C(1) << 56) - 1)
#define FIRST_DIGIT (UINT64_C(15) << 52)

static bool is_short(const Node *node)
{
    return node->opcode->code & SHORT_CODES;
}

/* The host is little-endian, so a short register is the upper half in memory too. */
static Operand fpr(const Translation *t, unsigned number, bool short_form)
{
    return plus(field_at(t, &t->jit->m->cpu.fpr[number / 2]), short_form ? 4 : 0);
}

static void load_register(Translation *t, Reg to, unsigned number, bool short_form)
{
    x_load(t->c, short_form ? 4 : 8, to, fpr(t, number, short_form));
    x_shift(t->c, SHL, 8, reg(to), short_form ? 32 : 0);
}

/* Destroys `from`. */
static void set_register(Translation *t, unsigned number, bool short_form, Reg from)
{
    x_shift(t->c, SHR, 8, reg(from), short_form ? 32 : 0);
    x_store(t->c, short_form ? 4 : 8, fpr(t, number, short_form), from);
}

/* A short operand is left in the low half. */
static void fetch_second(Translation *t, const Node *node, Reg to)
{
    unsigned size = is_short(node) ? 4 : 8;
    if (node->opcode->form == FORM_RR)
        x_load(t->c, size, to, fpr(t, node->in.r2, is_short(node)));
    else
        load_field(t, to, storage_operand(t, 0), size, RCX);
}

/* The first goes to RAX and the second to RDX. */
static void load_operands(Translation *t, const Node *node)
{
    fetch_second(t, node, RDX);
    x_shift(t->c, SHL, 8, reg(RDX), is_short(node) ? 32 : 0);
    load_register(t, RAX, node->in.r1, is_short(node));
}

static void load(Translation *t, const Node *node)
{
    fetch_second(t, node, RAX);
    x_store(t->c, is_short(node) ? 4 : 8, fpr(t, node->in.r1, is_short(node)), RAX);
}

static void store(Translation *t, const Node *node)
{
    unsigned size = is_short(node) ? 4 : 8;
    Operand field = storage_operand(t, 0);
    x_load(t->c, size, RAX, fpr(t, node->in.r1, is_short(node)));
    store_field(t, field, size, RAX);
}

/* Code 1 or 2, by the sign of RAX. */
static void set_cc_of_nonzero(Translation *t)
{
    x_load(t->c, 8, CC, reg(RAX));
    x_shift(t->c, SAR, 8, reg(CC), 63);
    x_alu_value(t->c, OR, 8, reg(CC), 1);
}

/* The detail is what is done to the sign bit; CMP is nothing. */
static void load_signed(Translation *t, const Node *node)
{
    Code *c = t->c;
    Alu alu = node->rule->detail;
    load_register(t, RAX, node->in.r2, is_short(node));
    if (alu != CMP)
        x_alu(c, alu, 8, RAX, constant(t, alu == AND ? ~SIGN : SIGN));
    if (wants_cc(t, SIGNED_CODES)) {
        set_cc_of_nonzero(t);
        x_op(c, X_TEST, 8, RAX, constant(t, FRACTION));
        x_move_if(c, ON_ZERO, 8, CC, constant(t, 0));
    }
    set_register(t, node->in.r1, is_short(node), RAX);
}

/* Drops the first byte, and leaves room for a carry on the left and a guard digit on the right. */
static void keep_fraction(Translation *t, Reg r)
{
    x_alu(t->c, AND, 8, r, constant(t, FRACTION));
    x_shift(t->c, SHL, 8, reg(r), 4);
}

/*
 * Leaves in RAX the sum of the fractions, with the flags set by it, and in ESI the first byte of
 * the larger operand. The sum is negative only if that one was not normalized.
 */
static void add_fractions(Translation *t, const Node *node)
{
    Code *c = t->c;
    x_op(c, X_LEA, 8, RCX, mem_indexed(RAX, RAX, 0, 0));
    x_op(c, X_LEA, 8, RSI, mem_indexed(RDX, RDX, 0, 0));
    x_alu(c, CMP, 8, RCX, reg(RSI));
    x_load(c, 8, RCX, reg(RAX));
    x_move_if(c, ON_BELOW, 8, RAX, reg(RDX));
    x_move_if(c, ON_BELOW, 8, RDX, reg(RCX));

    /* The first bytes differ by the places to shift, and in the top bit if the signs do. */
    x_load(c, 8, RSI, reg(RAX));
    x_shift(c, SHR, 8, reg(RSI), 56);
    x_load(c, 8, RCX, reg(RDX));
    x_shift(c, SHR, 8, reg(RCX), 56);
    x_load(c, 4, CC, reg(RSI));
    x_alu(c, SUB, 4, CC, reg(RCX));
    keep_fraction(t, RAX);
    keep_fraction(t, RDX);
    x_test_value(c, 1, reg(CC), 0x70);
    x_move_if(c, ON_NOT_ZERO, 8, RDX, constant(t, 0));
    x_load(c, 4, RCX, reg(CC));
    x_shift(c, SHL, 4, reg(RCX), 2);
    x_vex(c, X_SHRX, 8, RDX, RCX, reg(RDX));
    if (is_short(node))
        x_alu(c, AND, 8, RDX, constant(t, UINT64_MAX << 32));

    x_op(c, X_LEA, 8, RCX, mem_indexed(RAX, RDX, 0, 0));
    x_alu(c, SUB, 8, RAX, reg(RDX));
    x_test_value(c, 1, reg(CC), SIGN_IN_BYTE);
    x_move_if(c, ON_ZERO, 8, RAX, reg(RCX));
    x_op(c, X_TEST, 8, RAX, reg(RAX));
}

/*
 * Makes a number in RAX of the fraction there, which is not zero, and the first byte in ESI.
 * A characteristic that leaves its range changes the sign bit, which is how that is noticed.
 */
static void assemble(Translation *t, bool normalizing)
{
    Code *c = t->c;
    x_op(c, X_LZCNT, 8, RCX, reg(RAX));
    x_alu_value(c, AND, 4, reg(RCX), 60);
    if (!normalizing)
        x_move_if(c, ON_NOT_ZERO, 4, RCX, constant(t, 4));
    x_vex(c, X_SHLX, 8, RAX, RCX, reg(RAX));
    x_shift(c, SHR, 8, reg(RAX), 8);
    x_shift(c, SHR, 4, reg(RCX), 2);
    x_op(c, X_LEA, 4, RDX, mem(RSI, 1));
    x_alu(c, SUB, 4, RDX, reg(RCX));
    x_alu(c, XOR, 4, RSI, reg(RDX));
    x_test_value(c, 1, reg(RSI), SIGN_IN_BYTE);
    decline_if(t, ON_NOT_ZERO);
    x_shift(c, SHL, 8, reg(RDX), 56);
    x_alu(c, OR, 8, RAX, reg(RDX));
}

/* A sum of zero is a true zero, unless that is to interrupt. */
static void zero_sum(Translation *t)
{
    x_test_value(t->c, 1, field_at(t, &t->jit->m->cpu.psw.program_mask), MASK_SIGNIFICANCE);
    decline_if(t, ON_NOT_ZERO);
    x_set(t->c, RAX, 0);
    x_set(t->c, CC, 0);
}

/* CC is used as a spare: once the operand has been fetched, every outcome sets the code. */
static void add(Translation *t, const Node *node)
{
    Code *c = t->c;
    unsigned how = node->rule->detail;
    bool needed = wants_cc(t, SIGNED_CODES);
    if (how & SUBTRACTING && node->opcode->form == FORM_RR && node->in.r1 == node->in.r2) {
        zero_sum(t);
        set_register(t, node->in.r1, is_short(node), RAX);
        return;
    }
    Label unusual = x_label(c), positive = x_label(c), zero = x_label(c), done = x_label(c);
    load_operands(t, node);
    if (how & SUBTRACTING)
        x_alu(c, XOR, 8, RDX, constant(t, SIGN));
    add_fractions(t, node);
    x_jump(c, ON_NOT_GREATER, unusual);
    x_bind(c, positive);
    assemble(t, !(how & UNNORMALIZED));
    if (how & UNNORMALIZED) {
        x_op(c, X_TEST, 8, RAX, constant(t, is_short(node) ? FRACTION >> 32 << 32 : FRACTION));
        x_jump(c, ON_ZERO, zero);
    }
    if (needed)
        set_cc_of_nonzero(t);
    x_bind(c, done);
    set_register(t, node->in.r1, is_short(node), RAX);

    x_section(c, COLD);
    x_bind(c, unusual);
    x_jump(c, ON_ZERO, zero);
    x_unary(c, NEG, 8, reg(RAX));
    x_alu_value(c, XOR, 4, reg(RSI), SIGN_IN_BYTE);
    x_jump(c, ALWAYS, positive);
    x_bind(c, zero);
    zero_sum(t);
    x_jump(c, ALWAYS, done);
    x_section(c, HOT);
}

static void compare(Translation *t, const Node *node)
{
    Code *c = t->c;
    load_operands(t, node);
    if (!wants_cc(t, SIGNED_CODES))
        return;
    x_alu(c, XOR, 8, RDX, constant(t, SIGN));
    add_fractions(t, node);
    x_load(c, 8, CC, reg(RAX));
    x_unary(c, NEG, 8, reg(CC));
    x_test_value(c, 1, reg(RSI), SIGN_IN_BYTE);
    x_move_if(c, ON_ZERO, 8, CC, reg(RAX));
    x_op(c, X_TEST, 8, CC, reg(CC));
    x_move_if(c, ON_GREATER, 8, CC, constant(t, 1));
}

static void halve(Translation *t, const Node *node)
{
    Code *c = t->c;
    Label done = x_label(c);
    load_register(t, RAX, node->in.r2, is_short(node));
    x_load(c, 8, RSI, reg(RAX));
    x_shift(c, SHR, 8, reg(RSI), 56);
    x_alu(c, AND, 8, RAX, constant(t, FRACTION));
    x_jump(c, ON_ZERO, done);
    x_shift(c, SHL, 8, reg(RAX), 3);
    assemble(t, true);
    x_bind(c, done);
    set_register(t, node->in.r1, is_short(node), RAX);
}

/* A carry out of the fraction is declined. */
static void round_to_short(Translation *t, const Node *node)
{
    Code *c = t->c;
    load_register(t, RDX, node->in.r2, false);
    x_set(c, RAX, UINT64_C(1) << 31);
    x_alu(c, ADD, 8, RAX, reg(RDX));
    x_alu(c, XOR, 8, RDX, reg(RAX));
    x_shift(c, SHR, 8, reg(RDX), 56);
    decline_if(t, ON_NOT_ZERO);
    set_register(t, node->in.r1, true, RAX);
}

/* Adds or subtracts the characteristics of RAX and RDX into ESI, with their signs in bit 15. */
static void combine_first_bytes(Translation *t, Alu alu)
{
    Code *c = t->c;
    for (int i = 0; i < 2; i++) {
        Reg to = i ? RCX : RSI;
        x_load(c, 8, to, reg(i ? RDX : RAX));
        x_shift(c, SAR, 8, reg(to), 56);
        x_alu_value(c, AND, 4, reg(to), SIGN_IN_BYTE << 8 | (SIGN_IN_BYTE - 1));
    }
    x_alu(c, alu, 4, RSI, reg(RCX));
}

/* Joins the fraction at the left of RAX to ESI, less the ECX bits that normalizing shifted. */
static void assemble_product(Translation *t, int32_t bias)
{
    Code *c = t->c;
    x_shift(c, SHR, 8, reg(RAX), 8);
    x_shift(c, SHR, 4, reg(RCX), 2);
    x_alu_value(c, ADD, 4, reg(RSI), bias);
    x_alu(c, SUB, 4, RSI, reg(RCX));
    x_test_value(c, 1, reg(RSI), SIGN_IN_BYTE);
    decline_if(t, ON_NOT_ZERO);
    x_vex(c, X_PEXT, 4, RSI, RSI, constant(t, SIGN_IN_BYTE << 8 | (SIGN_IN_BYTE - 1)));
    x_shift(c, SHL, 8, reg(RSI), 56);
    x_alu(c, OR, 8, RAX, reg(RSI));
}

/* The product is exact, so normalizing it does what normalizing the operands first would have. */
static void multiply(Translation *t, const Node *node)
{
    Code *c = t->c;
    Label small = x_label(c), done = x_label(c);
    load_operands(t, node);
    combine_first_bytes(t, ADD);
    x_shift(c, SHL, 8, reg(RAX), 8);
    x_shift(c, SHL, 8, reg(RDX), 8);
    x_unary(c, MUL, 8, reg(RDX));
    x_op(c, X_LZCNT, 8, RCX, reg(RDX));
    x_jump(c, ON_BELOW, small);
    x_alu_value(c, AND, 4, reg(RCX), 60);
    x_op(c, X_SHLD, 8, RAX, reg(RDX));
    x_load(c, 8, RAX, reg(RDX));
    assemble_product(t, -BIAS);
    x_bind(c, done);
    set_register(t, node->in.r1, false, RAX);

    x_section(c, COLD);
    x_bind(c, small);
    x_op(c, X_TEST, 8, RAX, reg(RAX));
    decline_if(t, ON_NOT_ZERO);
    x_jump(c, ALWAYS, done);
    x_section(c, HOT);
}

/* Operands that are not normalized are declined, but for a dividend of zero. */
static void divide(Translation *t, const Node *node)
{
    Code *c = t->c;
    Label unusual = x_label(c), done = x_label(c);
    load_operands(t, node);
    x_op(c, X_TEST, 8, RDX, constant(t, FIRST_DIGIT));
    decline_if(t, ON_ZERO);
    x_op(c, X_TEST, 8, RAX, constant(t, FIRST_DIGIT));
    x_jump(c, ON_ZERO, unusual);
    combine_first_bytes(t, SUB);
    x_load(c, 8, RCX, reg(RDX));
    x_shift(c, SHL, 8, reg(RCX), 8);
    x_load(c, 8, RDX, reg(RAX));
    keep_fraction(t, RDX);
    x_set(c, RAX, 0);
    x_unary(c, DIV, 8, reg(RCX));
    x_op(c, X_LZCNT, 8, RCX, reg(RAX));
    x_alu_value(c, AND, 4, reg(RCX), 60);
    x_vex(c, X_SHLX, 8, RAX, RCX, reg(RAX));
    assemble_product(t, BIAS + 1);
    x_bind(c, done);
    set_register(t, node->in.r1, is_short(node), RAX);

    x_section(c, COLD);
    x_bind(c, unusual);
    x_alu(c, AND, 8, RAX, constant(t, FRACTION));
    decline_if(t, ON_NOT_ZERO);
    x_jump(c, ALWAYS, done);
    x_section(c, HOT);
}

/* The short and long forms of an operation, on registers; and the same with those on storage. */
#define REGISTERS(name, ...) [OP_##name##ER] = {__VA_ARGS__}, [OP_##name##DR] = {__VA_ARGS__}
#define ALL_FORMS(name, ...) \
    REGISTERS(name, __VA_ARGS__), [OP_##name##E] = {__VA_ARGS__}, [OP_##name##D] = {__VA_ARGS__}

const Rule float_rules[ACTION_COUNT] = {
    ALL_FORMS(L, load, 0, 0),
    [OP_STE] = {store, 0, 0},
    [OP_STD] = {store, 0, 0},
    REGISTERS(LT, load_signed, 0, CMP),
    REGISTERS(LC, load_signed, 0, XOR),
    REGISTERS(LP, load_signed, 0, AND),
    REGISTERS(LN, load_signed, 0, OR),
    ALL_FORMS(A, add, 0, 0),
    ALL_FORMS(S, add, 0, SUBTRACTING),
    [OP_AUR] = {add, 0, UNNORMALIZED},
    [OP_AU] = {add, 0, UNNORMALIZED},
    [OP_AWR] = {add, 0, UNNORMALIZED},
    [OP_AW] = {add, 0, UNNORMALIZED},
    [OP_SUR] = {add, 0, UNNORMALIZED | SUBTRACTING},
    [OP_SU] = {add, 0, UNNORMALIZED | SUBTRACTING},
    [OP_SWR] = {add, 0, UNNORMALIZED | SUBTRACTING},
    [OP_SW] = {add, 0, UNNORMALIZED | SUBTRACTING},
    ALL_FORMS(C, compare, 0, 0),
    ALL_FORMS(M, multiply, MAY_DECLINE, 0),
    ALL_FORMS(D, divide, MAY_DECLINE, 0),
    REGISTERS(H, halve, MAY_DECLINE, 0),
    [OP_LRER] = {round_to_short, MAY_DECLINE, 0},
};
