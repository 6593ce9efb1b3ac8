/* Code for shifts, and for the instructions that work on single bytes. */
#include "jit/emit.h"

static void shift_by(Translation *t, Shift shift, Reg value, Address count)
{
    if (count.is_constant)
        x_shift(t->c, shift, 8, reg(value), count.value & 63);
    else
        x_vex(t->c,
              shift == SHL   ? X_SHLX
              : shift == SHR ? X_SHRX
                             : X_SARX,
              8, value, count.r, reg(value));
}

/* The common shifts, which the host's own on 32 bits will do for. False for the others. */
static bool shift_simply(Translation *t, const Node *node, unsigned count)
{
    Code *c = t->c;
    unsigned code = node->opcode->code, r1 = node->in.r1;
    if (code == OP_SRDA && count == 32) {
        Reg high = gpr_value(t, r1, RAX);
        set_gpr(t, r1 + 1, high);
        defer_cc(t, RECIPE_SIGN, r1 + 1, r1 + 1);
        x_shift(c, SAR, 4, reg(high), 31);
        set_gpr(t, r1, high);
        return true;
    }
    if (code & SHIFT_DOUBLE || code == OP_SLA || count >= 32)
        return false;
    Reg value = gpr_value(t, r1, RAX);
    x_shift(c, code == OP_SLL ? SHL : code == OP_SRL ? SHR : SAR, 4, reg(value), count);
    set_gpr(t, r1, value);
    if (code == OP_SRA)
        defer_cc(t, RECIPE_SIGN, r1, r1);
    return true;
}

/* A single register is shifted as the left half of a pair. */
static void shift(Translation *t, const Node *node)
{
    Code *c = t->c;
    unsigned kind = node->opcode->code, r1 = node->in.r1;
    bool arithmetic = kind & SHIFT_ARITHMETIC, left = kind & SHIFT_LEFT;
    Address count = operand_address(t, 0, RSI);
    if (count.is_constant && shift_simply(t, node, count.value & 63))
        return;
    if (kind & SHIFT_DOUBLE) {
        load_pair(t, r1, RAX);
    } else {
        x_load(c, 4, RAX, gpr(t, r1));
        x_shift(c, SHL, 8, reg(RAX), 32);
    }
    if (arithmetic && left)
        x_load(c, 8, RCX, reg(RAX));
    shift_by(t, left ? SHL : arithmetic ? SAR : SHR, RAX, count);
    if (arithmetic && left) {
        x_load(c, 8, RDX, reg(RAX));
        shift_by(t, SAR, RDX, count);
        x_alu(c, CMP, 8, RDX, reg(RCX));
        decline_if(t, ON_NOT_ZERO);
    }

    if (kind & SHIFT_DOUBLE) {
        set_pair(t, r1, RAX);
    } else {
        x_shift(c, SAR, 8, reg(RAX), 32);
        set_gpr(t, r1, RAX);
    }
    if (arithmetic && !(kind & SHIFT_DOUBLE)) {
        defer_cc(t, RECIPE_SIGN, r1, r1);
    } else if (arithmetic && wants_cc(t, SIGNED_CODES)) {
        x_load(c, 8, CC, reg(RAX));
        x_op(c, X_TEST, 8, RAX, reg(RAX));
        x_move_if(c, ON_GREATER, 8, CC, constant(t, 1));
    }
}

static void insert_character(Translation *t, const Node *node)
{
    Operand byte = storage_operand(t, 0);
    if (t->facts.zero & register_bit(node->in.r1)) {
        Reg whole = gpr_target(t, node->in.r1, RAX);
        x_load(t->c, 1, whole, byte);
        set_gpr(t, node->in.r1, whole);
        return;
    }
    x_load(t->c, 1, RCX, byte);
    Reg result = gpr_value(t, node->in.r1, RAX);
    x_alu_value(t->c, AND, 4, reg(result), ~UINT8_MAX);
    x_alu(t->c, OR, 4, result, reg(RCX));
    set_gpr(t, node->in.r1, result);
}

/* Applies the immediate byte to a host operand. */
static void with_immediate(Translation *t, Alu alu, unsigned size, Operand operand)
{
    if (node_has_live_byte(t->node)) {
        load_live_byte(t, RCX);
        x_alu_into(t->c, alu, size, operand, RCX);
    } else {
        x_alu_value(t->c, alu, size, operand, t->node->in.immediate);
    }
}

static void move_immediate(Translation *t, const Node *node)
{
    Operand byte = storage_operand(t, 0);
    if (node_has_live_byte(node)) {
        load_live_byte(t, RCX);
        x_store(t->c, 1, byte, RCX);
    } else {
        x_store_value(t->c, 1, byte, node->in.immediate);
    }
}

static void change_byte(Translation *t, const Node *node)
{
    Operand byte = storage_operand(t, 0);
    x_load(t->c, 1, RAX, byte);
    with_immediate(t, node->rule->detail, 4, reg(RAX));
    x_store(t->c, 1, byte, RAX);
    if (wants_cc(t, IF_0 | IF_1)) {
        x_load(t->c, 4, CC, reg(RAX));
        x_unary(t->c, NEG, 8, reg(CC));
    }
}

static void compare_byte(Translation *t, const Node *node)
{
    (void)node;
    Operand byte = storage_operand(t, 0);
    if (wants_cc(t, SIGNED_CODES)) {
        x_load(t->c, 1, CC, byte);
        with_immediate(t, SUB, 8, reg(CC));
    }
}

static void test_under_mask(Translation *t, const Node *node)
{
    Code *c = t->c;
    Operand byte = storage_operand(t, 0);
    unsigned mask = node->in.immediate;
    bool may_be_mixed = node_has_live_byte(node) || mask & (mask - 1);
    if (!wants_cc(t, may_be_mixed ? IF_0 | IF_1 | IF_3 : IF_0 | IF_3))
        return;
    x_load(c, 1, CC, byte);
    with_immediate(t, AND, 4, reg(CC));
    if (may_be_mixed) {
        x_load(c, 4, RAX, reg(CC));
        x_unary(c, NEG, 8, reg(RAX));
        x_load(c, 4, RDX, reg(CC));
    }
    x_shift(c, SHL, 8, reg(CC), 32);
    if (may_be_mixed) {
        with_immediate(t, CMP, 4, reg(RDX));
        x_move_if(c, ON_NOT_ZERO, 8, CC, reg(RAX));
    }
}

/* The bits of a register that the mask of ICM, STCM or CLM selects. */
static uint32_t selected_bits(unsigned mask)
{
    uint32_t bits = 0;
    for (unsigned i = 0; i < 4; i++)
        bits |= mask >> i & 1 ? 0xFFU << 8 * i : 0;
    return bits;
}

static void under_mask(Translation *t, const Node *node)
{
    Code *c = t->c;
    unsigned r1 = node->in.r1, count = (unsigned)__builtin_popcount(node->in.r3);
    uint32_t bits = selected_bits(node->in.r3);
    if (count == 0) {
        decline_if(t, ALWAYS);
        wants_cc(t, IF_ANY);
        return;
    }
    Operand field = storage_operand(t, 0);
    if (node->opcode->code != OP_STCM)
        load_field(t, RAX, field, count, RCX);
    if (node->opcode->code != OP_ICM) {
        x_vex(c, X_PEXT, 4, RCX, gpr_value(t, r1, RCX), constant(t, bits));
        if (node->opcode->code == OP_STCM) {
            store_field(t, field, count, RCX);
        } else if (wants_cc(t, SIGNED_CODES)) {
            x_load(c, 4, CC, reg(RCX));
            x_alu(c, SUB, 8, CC, reg(RAX));
        }
        return;
    }
    if (wants_cc(t, SIGNED_CODES)) {
        x_load(c, 4, CC, reg(RAX));
        x_shift(c, SHL, 4, reg(CC), 32 - 8 * count);
        x_op(c, X_MOVSXD, 8, CC, reg(CC));
    }
    if (bits & (bits + 1))
        x_vex(c, X_PDEP, 4, RAX, RAX, constant(t, bits));
    if (~bits) {
        x_load(c, 4, RCX, gpr(t, r1));
        x_alu_value(c, AND, 4, reg(RCX), (int32_t)~bits);
        x_alu(c, OR, 4, RAX, reg(RCX));
    }
    set_gpr(t, r1, RAX);
}

const Rule bit_rules[ACTION_COUNT] = {
    [OP_SRL] = {shift, WRITES_R1, 0},
    [OP_SLL] = {shift, WRITES_R1, 0},
    [OP_SRA] = {shift, WRITES_R1, 0},
    [OP_SLA] = {shift, WRITES_R1, 0},
    [OP_SRDL] = {shift, WRITES_PAIR, 0},
    [OP_SLDL] = {shift, WRITES_PAIR, 0},
    [OP_SRDA] = {shift, WRITES_PAIR, 0},
    [OP_SLDA] = {shift, WRITES_PAIR, 0},
    [OP_IC] = {insert_character, WRITES_R1, 0},
    [OP_MVI] = {move_immediate, 0, 0},
    [OP_NI] = {change_byte, 0, AND},
    [OP_OI] = {change_byte, 0, OR},
    [OP_XI] = {change_byte, 0, XOR},
    [OP_CLI] = {compare_byte, 0, 0},
    [OP_TM] = {test_under_mask, 0, 0},
    [OP_ICM] = {under_mask, WRITES_R1, 0},
    [OP_STCM] = {under_mask, 0, 0},
    [OP_CLM] = {under_mask, 0, 0},
};
