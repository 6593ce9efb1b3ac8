/* Code for the branch instructions. */
#include "jit/emit.h"

/* In ESI, unless it is constant. */
static Address branch_target(Translation *t, const Node *node)
{
    unsigned r2 = node->in.r2;
    if (node->opcode->form != FORM_RR)
        return operand_address(t, 0, RSI);
    if (t->facts.known & register_bit(r2))
        return (Address){.is_constant = true, .value = t->facts.values[r2]};
    x_load(t->c, 4, RSI, gpr(t, r2));
    x_alu_value(t->c, AND, 4, reg(RSI), ADDRESS_MASK);
    return (Address){.r = RSI};
}

/* The edge whose code comes next, if the branch leads there. */
static const Edge *edge_in_line(const Node *node)
{
    bool taken = node->follower && node->follower != node->next.node;
    return taken ? &node->targets[node->target_count - 1] : NULL;
}

/* Notes what taking the branch, or not, shows of the condition code. */
static void narrow_on(Translation *t, const Node *node, bool taken)
{
    if (node->opcode->code == OP_BC || node->opcode->code == OP_BCR)
        narrow_cc(t, taken ? node->in.r1 : ~(unsigned)node->in.r1);
}

static void leave_by(Translation *t, const Node *node, When when, const Edge *edge)
{
    Recipe before = t->facts.cc;
    narrow_on(t, node, edge != &node->next);
    jump_along(t, when, edge);
    t->facts.cc = before;
}

static void go_to_constant(Translation *t, const Node *node, When when, uint32_t address)
{
    Edge edge = {.address = address};
    for (unsigned i = 0; i < node->target_count; i++)
        if (node->targets[i].address == address)
            edge = node->targets[i];

    const Edge *in_line = edge_in_line(node);
    if (in_line && in_line->address == address) {
        if (when != ALWAYS)
            leave_by(t, node, opposite(when), &node->next);
        return;
    }
    if (when != NEVER)
        leave_by(t, node, when, &edge);
    if (node->falls_through && (in_line || !node->follower))
        leave_by(t, node, ALWAYS, &node->next);
}

/* A branch by a register that went where it was expected to shows what is in that register. */
static void learn_from_target(Translation *t, const Node *node, uint32_t address)
{
    unsigned r2 = node->in.r2;
    if (node->opcode->form == FORM_RR && !(node->writes & register_bit(r2))) {
        t->facts.known |= register_bit(r2);
        t->facts.values[r2] = address;
    }
}

/* Tries the targets that have been seen, then the table of entries. */
static void go_to_variable(Translation *t, const Node *node)
{
    Code *c = t->c;
    const Edge *in_line = edge_in_line(node);
    Facts before = t->facts;
    Label unexpected = x_label(c);
    narrow_on(t, node, true);
    settle_cc(t);
    for (const Edge *edge = node->targets; edge < node->targets + node->target_count; edge++) {
        if (!edge->node)
            continue;
        x_alu_value(c, CMP, 4, reg(RSI), (int32_t)edge->address);
        learn_from_target(t, node, edge->address);
        if (edge == in_line)
            x_jump(c, ON_NOT_ZERO, unexpected);
        else
            jump_along(t, ON_ZERO, edge);
    }
    x_section(c, in_line ? COLD : HOT);
    x_bind(c, unexpected);
    x_load(c, 4, RAX, reg(RSI));
    dispatch(t);
    x_section(c, HOT);
    if (!in_line)
        t->facts = before;
}

/* `target` may be NULL, if the instruction changes none of the registers that it comes from. */
static void branch(Translation *t, const Node *node, When when, const Address *target)
{
    StorageOperand operand = {.base = node->in.r2, .index = NO_REGISTER};
    node_operand(node, 0, &operand);
    Registers used = register_bit(operand.base) | register_bit(operand.index);
    if (target ? target->is_constant : !operand.live && !(used & ~t->facts.known)) {
        uint32_t address = target ? target->value : branch_target(t, node).value;
        update_facts(t);
        go_to_constant(t, node, when, address);
        return;
    }

    update_facts(t);
    Label not_taken = node->follower && !edge_in_line(node) ? x_label(t->c) : 0;
    if (not_taken)
        x_jump(t->c, opposite(when), not_taken);
    else if (when != ALWAYS)
        leave_by(t, node, opposite(when), &node->next);
    if (!target)
        branch_target(t, node);
    go_to_variable(t, node);
    if (not_taken)
        x_bind(t->c, not_taken);
}

static void on_condition(Translation *t, const Node *node)
{
    if (!node->may_branch)
        return;
    branch(t, node, test_cc(t, node->in.r1), NULL);
    narrow_on(t, node, edge_in_line(node));
}

static void and_link(Translation *t, const Node *node)
{
    Code *c = t->c;
    uint32_t link = node->next.address & ADDRESS_MASK;
    Address target = node->may_branch ? branch_target(t, node) : (Address){0};
    Reg result = gpr_target(t, node->in.r1, RAX);
    if (node->rule->effects & READS_CC) {
        uint32_t length = instruction_length(node->bytes[0]);
        load_cc_bits(t);
        x_load(c, 1, RCX, field_at(t, &t->jit->m->cpu.psw.program_mask));
        x_shift(c, SHL, 4, reg(RCX), LINK_MASK_SHIFT);
        x_op(c, X_LEA, 4, result,
             mem_indexed(RAX, RCX, 0, (int32_t)(length << LINK_LENGTH_SHIFT | link)));
    } else {
        x_set(c, result, link);
    }
    set_gpr(t, node->in.r1, result);
    learn(t, node->in.r1, link);
    if (node->may_branch)
        branch(t, node, ALWAYS, &target);
}

static void on_count(Translation *t, const Node *node)
{
    Address target = node->may_branch ? branch_target(t, node) : (Address){0};
    x_alu_value(t->c, SUB, 4, gpr(t, node->in.r1), 1);
    if (node->may_branch)
        branch(t, node, ON_NOT_ZERO, &target);
}

static void on_index(Translation *t, const Node *node)
{
    const Instruction *in = &node->in;
    Address target = branch_target(t, node);
    Operand limit = gpr(t, in->r3 | 1U);
    if (in->r1 == (in->r3 | 1U)) {
        x_load(t->c, 4, RCX, limit);
        limit = reg(RCX);
    }
    Reg index = gpr_value(t, in->r1, RAX);
    x_alu(t->c, ADD, 4, index, gpr(t, in->r3));
    set_gpr(t, in->r1, index);
    x_alu(t->c, CMP, 4, index, limit);
    branch(t, node, node->rule->detail, &target);
}

const Rule branch_rules[ACTION_COUNT] = {
    [OP_BC] = {on_condition, 0, 0},
    [OP_BCR] = {on_condition, 0, 0},
    [OP_BAL] = {and_link, WRITES_R1 | READS_CC, 0},
    [OP_BALR] = {and_link, WRITES_R1 | READS_CC, 0},
    [OP_BAS] = {and_link, WRITES_R1, 0},
    [OP_BASR] = {and_link, WRITES_R1, 0},
    [OP_BCT] = {on_count, WRITES_R1, 0},
    [OP_BCTR] = {on_count, WRITES_R1, 0},
    [OP_BXH] = {on_index, WRITES_R1, ON_GREATER},
    [OP_BXLE] = {on_index, WRITES_R1, ON_NOT_GREATER},
};
