/* Code for loading, storing, comparing and binary arithmetic. */
#include "jit/emit.h"

/* The value of an RR or RX instruction's second operand. One from storage is loaded into `to`. */
static Operand second_operand(Translation *t, const Node *node, Reg to)
{
    if (node->opcode->form == FORM_RR)
        return gpr(t, node->in.r2);
    Operand bytes = storage_operand(t, 0);
    if (node->opcode->size == 4) {
        x_op(t->c, X_LOAD_SWAPPED, 4, to, bytes);
    } else {
        x_load(t->c, 2, to, bytes);
        x_swap_bytes(t->c, 4, to);
        x_shift(t->c, SAR, 4, reg(to), 16);
    }
    return reg(to);
}

static void load(Translation *t, const Node *node)
{
    const Instruction *in = &node->in;
    Reg result = gpr_target(t, in->r1, RAX);
    Operand value = second_operand(t, node, result);
    if (!value.direct)
        x_load(t->c, 4, result, value);
    set_gpr(t, in->r1, value.direct ? value.base : result);
    if (node->opcode->form == FORM_RR && t->facts.known & register_bit(in->r2))
        learn(t, in->r1, t->facts.values[in->r2]);
}

static void load_address_into_r1(Translation *t, const Node *node)
{
    const Instruction *in = &node->in;
    /* The address is built in R1 itself, unless that would spoil a term that is still to come. */
    bool spoils = node->changing || in->x == in->r1;
    Reg result = gpr_target(t, in->r1, RSI);
    Address address = operand_address(t, 0, spoils ? RSI : result);
    load_address(t, result, address);
    set_gpr(t, in->r1, result);
    if (address.is_constant)
        learn(t, in->r1, address.value);
    if (address.is_constant && address.value == 0)
        t->facts.zero |= register_bit(in->r1);
}

static void store(Translation *t, const Node *node)
{
    Operand bytes = storage_operand(t, 0);
    store_field(t, bytes, node->opcode->size, gpr_value(t, node->in.r1, RAX));
}

static void move_multiple(Translation *t, const Node *node)
{
    Operand bytes = storage_operand(t, 0);
    unsigned count = ((node->in.r3 - node->in.r1) & 15U) + 1;
    if (node->writes & register_bit(node->in.b) && bytes.index != RSP) {
        x_load(t->c, 4, RSI, reg(bytes.index));
        bytes.index = RSI;
    }
    for (unsigned i = 0; i < count; i++) {
        unsigned r = (node->in.r1 + i) % 16;
        if (node->opcode->code == OP_STM) {
            store_field(t, plus(bytes, 4 * i), 4, gpr_value(t, r, RAX));
        } else {
            load_field(t, gpr_target(t, r, RAX), plus(bytes, 4 * i), 4, RAX);
            set_gpr(t, r, gpr_target(t, r, RAX));
        }
    }
}

static void load_and_test(Translation *t, const Node *node)
{
    if (node->in.r1 != node->in.r2)
        load(t, node);
    defer_cc(t, RECIPE_SIGN, node->in.r1, node->in.r1);
}

/* LCR, LPR and LNR. The detail says when the complement is not what is wanted. */
static void change_sign(Translation *t, const Node *node)
{
    Code *c = t->c;
    x_load(c, 4, RAX, gpr(t, node->in.r2));
    x_unary(c, NEG, 4, reg(RAX));
    if (node->opcode->code != OP_LNR)
        decline_if(t, ON_OVERFLOW);
    if (node->rule->detail != NEVER)
        x_move_if(c, node->rule->detail, 4, RAX, gpr(t, node->in.r2));
    set_gpr(t, node->in.r1, RAX);
    defer_cc(t, RECIPE_SIGN, node->in.r1, node->in.r1);
}

static void compare(Translation *t, const Node *node)
{
    Code *c = t->c;
    RecipeKind kind = node->rule->detail;
    second_operand(t, node, RAX);
    if (node->opcode->form == FORM_RR) {
        defer_cc(t, kind, node->in.r1, node->in.r2);
        return;
    }
    if (!wants_cc(t, SIGNED_CODES))
        return;
    if (kind == RECIPE_SIGNED_ORDER) {
        x_op(c, X_MOVSXD, 8, CC, gpr(t, node->in.r1));
        x_op(c, X_MOVSXD, 8, RAX, reg(RAX));
    } else {
        x_load(c, 4, CC, gpr(t, node->in.r1));
    }
    x_alu(c, SUB, 8, CC, reg(RAX));
}

/* SR, SLR and XR of a register with itself. False for any other instruction. */
static bool clears_register(Translation *t, const Node *node, unsigned code)
{
    unsigned r1 = node->in.r1;
    Alu alu = node->rule->detail;
    if (node->opcode->form != FORM_RR || r1 != node->in.r2 || (alu != SUB && alu != XOR))
        return false;
    Reg result = gpr_target(t, r1, RAX);
    x_alu(t->c, XOR, 4, result, reg(result));
    set_gpr(t, r1, result);
    learn(t, r1, 0);
    t->facts.zero |= register_bit(r1);
    constant_cc(t, code);
    return true;
}

/* An instruction that has overflowed before is likely to again, with the interruption masked. */
static void add_wrapping(Translation *t, const Node *node, Operand second)
{
    Code *c = t->c;
    Label unmasked = x_label(c), done = x_label(c);
    x_load(c, 4, RCX, gpr(t, node->in.r1));
    x_test_value(c, 1, field_at(t, &t->jit->m->cpu.psw.program_mask), MASK_FIXED_OVERFLOW);
    x_jump(c, ON_NOT_ZERO, unmasked);
    x_alu(c, node->rule->detail, 4, RCX, second);
    x_bind(c, done);
    set_gpr(t, node->in.r1, RCX);
    if (wants_cc(t, IF_ANY)) {
        x_op(c, X_MOVSXD, 8, CC, reg(RCX));
        x_move_if(c, ON_OVERFLOW, 8, CC, constant(t, CONDITION_3));
    }
    x_section(c, COLD);
    x_bind(c, unmasked);
    x_alu(c, node->rule->detail, 4, RCX, second);
    decline_if(t, ON_OVERFLOW);
    x_jump(c, ALWAYS, done);
    x_section(c, HOT);
}

static void add(Translation *t, const Node *node)
{
    Code *c = t->c;
    Alu alu = node->rule->detail;
    unsigned r1 = node->in.r1;
    if (clears_register(t, node, 0))
        return;
    Operand second = second_operand(t, node, RAX);
    if (node->site->overflowed) {
        add_wrapping(t, node, second);
        return;
    }
    if (node->opcode->form == FORM_RR && node->in.r2 == r1) {
        x_load(c, 4, RAX, second);
        second = reg(RAX);
    }

    Label overflowed = x_label(c), surprise = surprise_at(t, node);
    Reg result = gpr_value(t, r1, RCX);
    x_alu(c, alu, 4, result, second);
    x_jump(c, ON_OVERFLOW, overflowed);
    set_gpr(t, r1, result);
    defer_cc(t, RECIPE_SIGN, r1, r1);
    x_section(c, COLD);
    x_bind(c, overflowed);
    x_alu(c, alu == ADD ? SUB : ADD, 4, result, second);
    x_jump(c, ALWAYS, surprise);
    x_section(c, HOT);
}

static void add_logical(Translation *t, const Node *node)
{
    Code *c = t->c;
    Alu alu = node->rule->detail;
    if (clears_register(t, node, 2))
        return;
    Operand second = second_operand(t, node, RAX);
    Reg result = gpr_value(t, node->in.r1, RCX);
    x_alu(c, alu, 4, result, second);
    set_gpr(t, node->in.r1, result);
    if (!wants_cc(t, IF_ANY))
        return;
    /* RAX becomes -2 for a carry, plus 1 for a zero. The host borrows where there is no carry. */
    x_alu(c, SBB, 8, RAX, reg(RAX));
    if (alu == SUB)
        x_unary(c, NOT, 8, reg(RAX));
    x_alu_value(c, CMP, 4, reg(result), 1);
    x_alu(c, ADC, 8, RAX, reg(RAX));
    x_load(c, 8, CC, mem_indexed(MACHINE, RAX, 3, field_at(t, &t->jit->sum_conditions[2]).offset));
}

static void bitwise(Translation *t, const Node *node)
{
    if (clears_register(t, node, 0))
        return;
    Operand second = second_operand(t, node, RAX);
    Reg result = gpr_value(t, node->in.r1, RCX);
    x_alu(t->c, node->rule->detail, 4, result, second);
    set_gpr(t, node->in.r1, result);
    defer_cc(t, RECIPE_BITS, node->in.r1, node->in.r1);
}

static void multiply_halfword(Translation *t, const Node *node)
{
    Operand second = second_operand(t, node, RAX);
    Reg result = gpr_value(t, node->in.r1, RCX);
    x_op(t->c, X_IMUL, 4, result, second);
    set_gpr(t, node->in.r1, result);
}

static void multiply(Translation *t, const Node *node)
{
    x_op(t->c, X_MOVSXD, 8, RAX, second_operand(t, node, RAX));
    x_op(t->c, X_MOVSXD, 8, RCX, gpr(t, node->in.r1 + 1U));
    x_op(t->c, X_IMUL, 8, RAX, reg(RCX));
    set_pair(t, node->in.r1, RAX);
}

/* By RCX. Dividing 64 bits by 64, the host faults only on a divisor of 0 or -1. */
static void divide_pair(Translation *t, unsigned even)
{
    Code *c = t->c;
    x_op(c, X_MOVSXD, 8, RCX, reg(RCX));
    x_op(c, X_LEA, 4, RAX, mem(RCX, 1));
    x_alu_value(c, CMP, 4, reg(RAX), 1);
    decline_if(t, ON_NOT_ABOVE);
    load_pair(t, even, RAX);
    x_extend_sign(c);
    x_unary(c, IDIV, 8, reg(RCX));
    x_op(c, X_MOVSXD, 8, RCX, reg(RAX));
    x_alu(c, CMP, 8, RCX, reg(RAX));
    decline_if(t, ON_NOT_ZERO);
    set_gpr(t, even, RDX);
    set_gpr(t, even + 1, RAX);
}

/* If the divisor is the usual one and the dividend has 32 bits, its reciprocal gives the answer. */
static void divide(Translation *t, const Node *node)
{
    Code *c = t->c;
    unsigned even = node->in.r1;
    int32_t usual = (int32_t)node->site->divisor;
    x_load(c, 4, RCX, second_operand(t, node, RCX));
    if (usual < 2) {
        divide_pair(t, even);
        return;
    }
    Label unusual = x_label(c), done = x_label(c);
    x_op(c, X_LEA, 4, RAX, mem(RCX, -usual));
    x_alu(c, OR, 4, RAX, gpr(t, even));
    x_jump(c, ON_NOT_ZERO, unusual);
    Reg dividend = gpr_value(t, even + 1, RSI), remainder = gpr_target(t, even, RAX);
    x_set(c, RAX, UINT64_MAX / (uint32_t)usual + 1);
    x_unary(c, MUL, 8, reg(dividend));
    x_op(c, X_IMUL, 4, RCX, reg(RDX));
    x_load(c, 4, remainder, reg(dividend));
    x_alu(c, SUB, 4, remainder, reg(RCX));
    set_gpr(t, even, remainder);
    set_gpr(t, even + 1, RDX);
    x_bind(c, done);
    x_section(c, COLD);
    x_bind(c, unusual);
    divide_pair(t, even);
    x_jump(c, ALWAYS, done);
    x_section(c, HOT);
}

static void set_program_mask(Translation *t, const Node *node)
{
    Code *c = t->c;
    x_load(c, 4, RAX, gpr(t, node->in.r1));
    x_shift(c, SHR, 4, reg(RAX), 24);
    x_load(c, 4, RCX, reg(RAX));
    x_alu_value(c, AND, 4, reg(RCX), 15);
    x_store(c, 1, field_at(t, &t->jit->m->cpu.psw.program_mask), RCX);
    if (!wants_cc(t, IF_ANY))
        return;
    x_alu_value(c, AND, 4, reg(RAX), 0x30);
    x_shift(c, SHR, 4, reg(RAX), 4);
    x_load(c, 8, CC, mem_indexed(MACHINE, RAX, 3, field_at(t, t->jit->conditions).offset));
}

const Rule general_rules[ACTION_COUNT] = {
    [OP_LR] = {load, WRITES_R1, 0},
    [OP_L] = {load, WRITES_R1, 0},
    [OP_LH] = {load, WRITES_R1, 0},
    [OP_LA] = {load_address_into_r1, WRITES_R1, 0},
    [OP_ST] = {store, 0, 0},
    [OP_STH] = {store, 0, 0},
    [OP_STC] = {store, 0, 0},
    [OP_LM] = {move_multiple, WRITES_RANGE, 0},
    [OP_STM] = {move_multiple, 0, 0},
    [OP_LTR] = {load_and_test, WRITES_R1, 0},
    [OP_LCR] = {change_sign, WRITES_R1, NEVER},
    [OP_LPR] = {change_sign, WRITES_R1, ON_SIGN},
    [OP_LNR] = {change_sign, WRITES_R1, ON_NO_SIGN},
    [OP_CR] = {compare, 0, RECIPE_SIGNED_ORDER},
    [OP_C] = {compare, 0, RECIPE_SIGNED_ORDER},
    [OP_CH] = {compare, 0, RECIPE_SIGNED_ORDER},
    [OP_CLR] = {compare, 0, RECIPE_UNSIGNED_ORDER},
    [OP_CL] = {compare, 0, RECIPE_UNSIGNED_ORDER},
    [OP_AR] = {add, WRITES_R1, ADD},
    [OP_A] = {add, WRITES_R1, ADD},
    [OP_AH] = {add, WRITES_R1, ADD},
    [OP_SR] = {add, WRITES_R1, SUB},
    [OP_S] = {add, WRITES_R1, SUB},
    [OP_SH] = {add, WRITES_R1, SUB},
    [OP_ALR] = {add_logical, WRITES_R1, ADD},
    [OP_AL] = {add_logical, WRITES_R1, ADD},
    [OP_SLR] = {add_logical, WRITES_R1, SUB},
    [OP_SL] = {add_logical, WRITES_R1, SUB},
    [OP_NR] = {bitwise, WRITES_R1, AND},
    [OP_N] = {bitwise, WRITES_R1, AND},
    [OP_OR] = {bitwise, WRITES_R1, OR},
    [OP_O] = {bitwise, WRITES_R1, OR},
    [OP_XR] = {bitwise, WRITES_R1, XOR},
    [OP_X] = {bitwise, WRITES_R1, XOR},
    [OP_MH] = {multiply_halfword, WRITES_R1, 0},
    [OP_MR] = {multiply, WRITES_PAIR, 0},
    [OP_M] = {multiply, WRITES_PAIR, 0},
    [OP_DR] = {divide, WRITES_PAIR | MAY_DECLINE, 0},
    [OP_D] = {divide, WRITES_PAIR | MAY_DECLINE, 0},
    [OP_SPM] = {set_program_mask, 0, 0},
};
