/*
 * Code for the instructions on strings of bytes. Those of a known length are written out in line,
 * as pieces that do not overlap and go from left to right; the rest call the interpreter's
 * routines.
 */
#include "jit/emit.h"

#include "cpu/strings.h"

enum { IN_LINE_MAX = 32, WORTH_AVX = 64 };

typedef struct {
    Address first, second;
    Operand to, from;
    unsigned length; /* 0 if it is in ECX, less one */
} Strings;

static Strings string_operands(Translation *t, const Node *node)
{
    Strings s = {.length = node_has_live_byte(node) ? 0 : node->in.immediate + 1U};
    s.first = operand_address(t, 0, RSI);
    s.second = operand_address(t, 1, RDX);
    if (!s.length)
        load_live_byte(t, RCX);
    check_operand(t, 0, s.first);
    check_operand(t, 1, s.second);
    s.to = bytes_of(t, s.first);
    s.from = bytes_of(t, s.second);
    return s;
}

static void call_operation(Translation *t, const Strings *s, uintptr_t function)
{
    Code *c = t->c;
    begin_call(t);
    x_op(c, X_LEA, 8, RDI, s->to);
    x_op(c, X_LEA, 8, RSI, s->from);
    if (s->length)
        x_set(c, RDX, s->length);
    else
        x_op(c, X_LEA, 4, RDX, mem(RCX, 1));
    end_call(t, function);
}

bool known_distance(const Node *node, Address first, Address second, int32_t *distance)
{
    if (first.is_constant && second.is_constant)
        *distance = (int32_t)(first.value - second.value);
    else
        *distance = node->in.d - node->in.d2;
    return (first.is_constant && second.is_constant) ||
           (node->in.b == node->in.b2 && !(node->changing >> 2));
}

void decline_if_distance(Translation *t, Address first, Address second, int32_t low, int32_t high)
{
    Code *c = t->c;
    if (low > high)
        return;
    uint32_t fixed = first.value - second.value - (uint32_t)low;
    if (first.is_constant)
        x_set(c, RAX, fixed);
    else
        x_op(c, X_LEA, 4, RAX, mem(first.r, (int32_t)fixed));
    if (!second.is_constant)
        x_alu(c, SUB, 4, RAX, reg(second.r));
    x_alu_value(c, CMP, 4, reg(RAX), high - low);
    decline_if(t, ON_NOT_ABOVE);
}

/* Whether working by pieces will do, which it does unless a byte is stored and then fetched. */
static bool rule_out_feedback(Translation *t, const Strings *s)
{
    int32_t distance;
    if (known_distance(t->node, s->first, s->second, &distance))
        return distance <= 0 || distance >= (int32_t)s->length;
    decline_if_distance(t, s->first, s->second, 1, (int32_t)s->length - 1);
    return true;
}

static bool is_at_distance(const Translation *t, const Strings *s, int32_t wanted)
{
    int32_t distance;
    return s->length && known_distance(t->node, s->first, s->second, &distance) &&
           distance == wanted;
}

static unsigned piece_size(unsigned left, unsigned largest)
{
    unsigned size = largest;
    while (size > left)
        size /= 2;
    return size;
}

/* Stores the byte that fills RAX, over and over. */
static void fill(Translation *t, Operand to, unsigned length)
{
    Code *c = t->c;
    if (length >= 16) {
        x_op(c, X_MOVQ_TO_VECTOR, 8, XMM0, reg(RAX));
        x_op(c, X_PUNPCKLQDQ, 4, XMM0, reg(XMM0));
    }
    for (unsigned done = 0, size; done < length; done += size) {
        size = piece_size(length - done, 16);
        if (size == 16)
            x_op(c, X_STORE_VECTOR, 4, XMM0, plus(to, done));
        else
            x_store(c, size, plus(to, done), RAX);
    }
}

static void copy(Translation *t, const Strings *s)
{
    Code *c = t->c;
    unsigned done = 0;
    if (t->jit->has_avx && s->length >= WORTH_AVX) {
        for (; done + 32 <= s->length; done += 32) {
            x_vex(c, X_LOAD_VECTOR, 32, XMM0, XMM0, plus(s->from, done));
            x_vex(c, X_STORE_VECTOR, 32, XMM0, XMM0, plus(s->to, done));
        }
        x_zero_upper(c);
    }
    for (unsigned size; done < s->length; done += size) {
        size = piece_size(s->length - done, 16);
        if (size == 16) {
            x_op(c, X_LOAD_VECTOR, 4, XMM0, plus(s->from, done));
            x_op(c, X_STORE_VECTOR, 4, XMM0, plus(s->to, done));
        } else {
            x_load(c, size, RAX, plus(s->from, done));
            x_store(c, size, plus(s->to, done), RAX);
        }
    }
}

static void move(Translation *t, const Node *node)
{
    Strings s = string_operands(t, node);
    if (is_at_distance(t, &s, 1)) {
        x_load(t->c, 1, RAX, s.from);
        x_op(t->c, X_IMUL, 8, RAX, constant(t, UINT64_MAX / UINT8_MAX));
        fill(t, s.to, s.length);
    } else if (s.length && rule_out_feedback(t, &s)) {
        copy(t, &s);
    } else {
        call_operation(t, &s, (uintptr_t)string_move);
    }
}

/* MVN and MVZ. The detail is the half of each byte that is moved. */
static void move_halves(Translation *t, const Node *node)
{
    Code *c = t->c;
    Strings s = string_operands(t, node);
    if (!s.length || s.length > IN_LINE_MAX || !rule_out_feedback(t, &s)) {
        call_operation(
            t, &s,
            (uintptr_t)(node->opcode->code == OP_MVN ? string_move_numerics : string_move_zones));
        return;
    }
    for (unsigned done = 0, size; done < s.length; done += size) {
        size = piece_size(s.length - done, 8);
        x_load(c, size, RAX, plus(s.from, done));
        x_alu(c, XOR, size, RAX, plus(s.to, done));
        x_alu(c, AND, 8, RAX, constant(t, UINT64_MAX / UINT8_MAX * node->rule->detail));
        x_alu_into(c, XOR, size, plus(s.to, done), RAX);
    }
}

static void combine(Translation *t, const Node *node)
{
    Code *c = t->c;
    Alu alu = node->rule->detail;
    Strings s = string_operands(t, node);
    bool needed = wants_cc(t, IF_0 | IF_1);
    if (alu == XOR && is_at_distance(t, &s, 0)) {
        x_set(c, RAX, 0);
        fill(t, s.to, s.length);
        constant_cc(t, 0);
        return;
    }
    if (!s.length || s.length > 3 * IN_LINE_MAX || !rule_out_feedback(t, &s)) {
        call_operation(t, &s,
                       (uintptr_t)(alu == AND  ? string_and
                                   : alu == OR ? string_or
                                               : string_xor));
        x_load(c, 8, CC, reg(RAX));
        return;
    }
    x_set(c, CC, 0);
    for (unsigned done = 0, size; done < s.length; done += size) {
        size = piece_size(s.length - done, 8);
        x_load(c, size, RAX, plus(s.from, done));
        x_alu(c, alu, size, RAX, plus(s.to, done));
        x_store(c, size, plus(s.to, done), RAX);
        if (needed)
            x_alu(c, OR, 8, CC, reg(RAX));
    }
    if (needed) {
        x_unary(c, NEG, 8, reg(CC));
        x_alu(c, SBB, 8, CC, reg(CC));
    }
}

static void compare(Translation *t, const Node *node)
{
    Code *c = t->c;
    Strings s = string_operands(t, node);
    if (!wants_cc(t, SIGNED_CODES))
        return;
    if (!s.length || s.length > IN_LINE_MAX) {
        call_operation(t, &s, (uintptr_t)string_compare);
        x_load(c, 8, CC, reg(RAX));
        return;
    }
    if (s.length <= 4) {
        load_field(t, CC, s.to, s.length, RCX);
        load_field(t, RAX, s.from, s.length, RCX);
        x_alu(c, SUB, 8, CC, reg(RAX));
        return;
    }
    Label decided = x_label(c);
    for (unsigned done = 0, size; done < s.length; done += size) {
        size = MIN(s.length - done, 8);
        load_field(t, CC, plus(s.to, done), size, RCX);
        load_field(t, RAX, plus(s.from, done), size, RCX);
        x_alu(c, SUB, 8, CC, reg(RAX));
        x_jump(c, done + size < s.length ? ON_NOT_ZERO : NEVER, decided);
    }
    x_bind(c, decided);
    x_move_if(c, ON_ABOVE, 8, CC, constant(t, 1));
    x_move_if(c, ON_BELOW, 8, CC, constant(t, UINT64_MAX));
}

static void translate(Translation *t, const Node *node)
{
    Code *c = t->c;
    Strings s = string_operands(t, node);
    if (!s.length || s.length > IN_LINE_MAX / 2) {
        call_operation(t, &s, (uintptr_t)string_translate);
        return;
    }
    x_op(c, X_LEA, 8, RDX, s.from);
    for (unsigned i = 0; i < s.length; i++) {
        x_load(c, 1, RAX, plus(s.to, i));
        x_load(c, 1, RAX, mem_indexed(RDX, RAX, 0, 0));
        x_store(c, 1, plus(s.to, i), RAX);
    }
}

/* Merges into a general register the bits of a host register that a mask selects. */
static void insert_bits(Translation *t, unsigned number, Reg bits, int32_t mask)
{
    x_alu_value(t->c, AND, 4, gpr(t, number), ~mask);
    x_alu_into(t->c, OR, 4, gpr(t, number), bits);
}

/* RSI walks the text up to its last byte, at RCX, and RDX is the table. */
static void translate_and_test(Translation *t, const Node *node)
{
    Code *c = t->c;
    Strings s = string_operands(t, node);
    Label again = x_label(c), found = x_label(c), done = x_label(c);
    x_op(c, X_LEA, 8, RSI, s.to);
    x_op(c, X_LEA, 8, RDX, s.from);
    x_op(c, X_LEA, 8, RCX, s.length ? mem(RSI, node->in.immediate) : mem_indexed(RSI, RCX, 0, 0));
    x_bind(c, again);
    x_load(c, 1, RAX, mem(RSI, 0));
    x_load(c, 1, RAX, mem_indexed(RDX, RAX, 0, 0));
    x_op(c, X_TEST, 4, RAX, reg(RAX));
    x_jump(c, ON_NOT_ZERO, found);
    x_alu_value(c, ADD, 8, reg(RSI), 1);
    x_alu(c, CMP, 8, RSI, reg(RCX));
    x_jump(c, ON_NOT_ABOVE, again);
    x_set(c, CC, 0);
    x_jump(c, ALWAYS, done);

    x_bind(c, found);
    if (wants_cc(t, SIGNED_CODES)) {
        x_alu(c, CMP, 8, RSI, reg(RCX));
        x_alu(c, SBB, 8, CC, reg(CC));
        x_alu_value(c, OR, 8, reg(CC), 1);
    }
    x_op(c, X_LEA, 8, RCX, field_at(t, t->jit->m->storage.bytes));
    x_alu(c, SUB, 4, RSI, reg(RCX));
    insert_bits(t, 1, RSI, ADDRESS_MASK);
    insert_bits(t, 2, RAX, UINT8_MAX);
    x_bind(c, done);
}

const Rule character_rules[ACTION_COUNT] = {
    [OP_MVC] = {move, 0, 0},
    [OP_MVN] = {move_halves, 0, 0x0F},
    [OP_MVZ] = {move_halves, 0, 0xF0},
    [OP_NC] = {combine, 0, AND},
    [OP_OC] = {combine, 0, OR},
    [OP_XC] = {combine, 0, XOR},
    [OP_CLC] = {compare, 0, 0},
    [OP_TR] = {translate, 0, 0},
    [OP_TRT] = {translate_and_test, WRITES_1_2, 0},
};
