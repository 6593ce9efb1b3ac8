/*
 * What is worked out about a region before its code is written: which base registers are taken to
 * be constant, which condition codes anything can see, and which registers stay in the host's.
 */
#include "jit/region.h"

#include "cpu/strings.h"
#include "jit/state.h"

#include <string.h>

enum {
    /* A register that did not vary in this many executions is likely a base register. */
    TRUSTED_COUNT = 8,
    LOWEST_LIKELY_ADDRESS = 0x10000,
    LOOP_DEPTH_MAX = 5,
    /* The weight that a register must gain to pay for being swapped at each entry and exit. */
    SWAP_COST = 6,
};

static unsigned operand_length(const Node *node, unsigned which)
{
    const Instruction *in = &node->in;
    unsigned code = node->opcode->code;
    bool live = node_has_live_byte(node);
    if (node->opcode->traits & T_BRANCH || (code == OP_SRP && which == 1))
        return 0;
    if (code == OP_LM || code == OP_STM)
        return 4 * (((in->r3 - in->r1) & 15U) + 1);
    if (code == OP_ICM || code == OP_STCM || code == OP_CLM)
        return MAX((unsigned)__builtin_popcount(in->r3), 1);
    if ((code == OP_TR || code == OP_TRT) && which == 1)
        return TABLE_SIZE;
    switch (node->opcode->form) {
    case FORM_SS:
        return live ? UINT8_MAX + 1 : in->immediate + 1U;
    case FORM_SS2:
    case FORM_SRP:
        return live ? 16 : which ? second_length(in) : first_length(in);
    default:
        return node->opcode->size;
    }
}

bool node_operand(const Node *node, unsigned which, StorageOperand *operand)
{
    uint8_t field = (uint8_t)(2 + 2 * which);
    if (!node->rule || field >= instruction_length(node->bytes[0]))
        return false;
    *operand = (StorageOperand){
        .base = which ? node->in.b2 : node->in.b,
        .index = node->opcode->form == FORM_RX ? node->in.x : NO_REGISTER,
        .displacement = which ? node->in.d2 : node->in.d,
        .field = field,
        .live = node->changing >> field & 3,
        .storing = which == 0 && node->opcode->traits & T_STORE,
        .length = (uint16_t)operand_length(node, which),
    };
    return true;
}

static Registers address_registers(const StorageOperand *operand)
{
    return register_bit(operand->base) | register_bit(operand->index);
}

static Registers registers_written(const Node *node)
{
    if (!node->rule)
        return ALL_REGISTERS;
    unsigned effects = node->rule->effects, r1 = node->in.r1;
    unsigned written = effects & WRITES_R1     ? 1U << r1
                       : effects & WRITES_PAIR ? 3U << r1
                       : effects & WRITES_1_2  ? 6U
                                               : 0;
    if (effects & WRITES_RANGE)
        written = ((2U << ((node->in.r3 - r1) & 15)) - 1) << r1;
    return (Registers)(written | written >> 16);
}

/* The registers that have held one address at a site, and the same one at another. */
static Registers agreeing(const Site *a, const Site *b, Registers among)
{
    unsigned result = among & ~(a->varied | b->varied);
    for (unsigned left = result; left; left &= left - 1) {
        unsigned r = (unsigned)__builtin_ctz(left);
        if (a->values[r] != b->values[r])
            result &= ~(1U << r);
    }
    return (Registers)result;
}

/* Of a base and an index, a small one is probably the index, and will change sooner or later. */
static Registers holding_addresses(const Site *site, Registers among)
{
    unsigned result = 0;
    for (unsigned left = among; left; left &= left - 1)
        if (site->values[__builtin_ctz(left)] >= LOWEST_LIKELY_ADDRESS)
            result |= left & -left;
    return (Registers)result;
}

/* The registers that an instruction itself would gain by, if they were constant. */
static Registers worth_assuming(const Node *node, const Site *head)
{
    const Site *site = node->site;
    unsigned wanted = 0;
    StorageOperand operand;
    for (unsigned which = 0; node_operand(node, which, &operand); which++) {
        Registers used = address_registers(&operand);
        if (node->opcode->traits & T_BRANCH)
            wanted |= used & site->varied ? 0 : used;
        else if (used & (used - 1) && site->count >= TRUSTED_COUNT)
            wanted |= holding_addresses(site, used);
        else if (operand.length && !(used & (used - 1)))
            wanted |= site->count >= TRUSTED_COUNT ? used : agreeing(site, head, used);
    }
    if (node->subject) {
        Instruction ex = decode(site->variants[0]);
        wanted |= register_bit(ex.b) | register_bit(ex.x);
    }
    return (Registers)(wanted & ~(unsigned)site->varied);
}

/* An assumption is carried back as far as it held, so that a loop checks it once, outside. */
static bool spread_assumptions(Node *node)
{
    Node *successors[SUCCESSOR_MAX];
    Registers before = node->assumed;
    for (size_t n = node_successors(node, successors); n-- > 0;) {
        Registers wanted = successors[n]->assumed & ~node->writes & ~node->assumed;
        node->assumed |= agreeing(node->site, successors[n]->site, wanted);
    }
    return node->assumed != before;
}

static bool is_settled(const Node *node, const Jit *jit)
{
    StorageOperand operand;
    for (unsigned which = 0; node_operand(node, which, &operand); which++) {
        if (!operand.length)
            continue;
        if (operand.live || address_registers(&operand) & ~node->assumed)
            return false;
        uint32_t address = operand.displacement;
        address += operand.base < 16 ? node->site->values[operand.base] : 0;
        address += operand.index < 16 ? node->site->values[operand.index] : 0;
        if (!cache_may_rely(jit, address & ADDRESS_MASK, operand.length, operand.storing))
            return false;
    }
    return true;
}

/* An interruption shows the condition code, and so does whatever lies outside the region. */
static bool edge_needs_cc(const Node *from, const Node *to)
{
    return !to || to->cc_needed || to->assumed & ~(from->assumed & ~from->writes);
}

static bool branch_needs_cc(const Node *node)
{
    StorageOperand operand;
    if (!node->may_branch)
        return false;
    bool certain = node_operand(node, 0, &operand) && !operand.live &&
                   !(address_registers(&operand) & ~node->assumed);
    return !certain || !node->target_count || edge_needs_cc(node, node->targets[0].node);
}

static bool reads_cc(const Node *node)
{
    bool unconditional = node->in.r1 == 0 || node->in.r1 == IF_ANY;
    if (node->opcode->code == OP_BC || node->opcode->code == OP_BCR)
        return !unconditional;
    return node->rule->effects & READS_CC;
}

static bool spread_cc(Node *node)
{
    bool before = node->cc_needed;
    node->cc_needed_after =
        (node->falls_through && edge_needs_cc(node, node->next.node)) || branch_needs_cc(node);
    node->cc_needed = !node->rule || !node->settled || node->otherwise ||
                      node->rule->effects & MAY_DECLINE || reads_cc(node) ||
                      (node->cc_needed_after && !(node->opcode->traits & T_CC));
    return node->cc_needed != before;
}

/* Both analyses run against the flow of control, until nothing changes. */
static void spread(Region *region, bool (*update)(Node *node))
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = region->count; i-- > 0;)
            changed |= update(region->order[i]);
    }
}

/* Those that it would be quicker to have in host registers; an estimate is enough. */
static Registers registers_used(const Node *node)
{
    if (!node->rule || node->rule->effects & WRITES_RANGE)
        return 0;
    const Instruction *in = &node->in;
    const Opcode *opcode = node->opcode;
    unsigned used = node->modifier ? register_bit(node->modifier) : 0;
    StorageOperand operand;
    for (unsigned which = 0; node_operand(node, which, &operand); which++)
        used |= address_registers(&operand) & ~(unsigned)node->assumed;
    if (opcode->traits & T_FP1 || opcode->code == OP_BC || opcode->code == OP_STM)
        return (Registers)used;
    if (opcode->form == FORM_RR)
        used |= register_bit(in->r2);
    if (opcode->code == OP_BXH || opcode->code == OP_BXLE)
        used |= register_bit(in->r3) | register_bit(in->r3 | 1U);
    if (opcode->form == FORM_RR || opcode->form == FORM_RX || opcode->form == FORM_RS)
        used |= opcode->code == OP_BCR ? 0 : register_bit(in->r1);
    return (Registers)used;
}

/* Code counts four times as much for each loop that it lies in, and a change twice a use. */
static void weigh_registers(const Region *region, unsigned weights[16])
{
    uint16_t loop_end[NODE_MAX + 1] = {0};
    int depth_change[NODE_MAX + 2] = {0};
    for (size_t i = 0; i < region->count; i++) {
        Node *node = region->order[i], *successors[SUCCESSOR_MAX];
        for (size_t n = node_successors(node, successors); n-- > 0;)
            if (successors[n]->position <= node->position && !successors[n]->is_root)
                loop_end[successors[n]->position] = node->position;
    }
    int depth = 0;
    for (size_t position = 1; position <= region->count; position++) {
        const Node *node = region->order[position - 1];
        if (loop_end[position]) {
            depth++;
            depth_change[loop_end[position] + 1]--;
        }
        depth += depth_change[position];
        unsigned weight = depth ? 1U << 2 * MIN(depth, LOOP_DEPTH_MAX) : 0;
        unsigned used = registers_used(node);
        unsigned written = node->rule && !(node->rule->effects & WRITES_RANGE) ? node->writes : 0;
        for (unsigned r = 0; weight && r < 16; r++)
            weights[r] += written >> r & 1 ? 2 * weight : used >> r & 1 ? weight : 0;
    }
}

static void allocate_registers(Region *region)
{
    unsigned weights[16] = {0};
    weigh_registers(region, weights);
    memcpy(region->homes, usual_homes, sizeof region->homes);
    for (;;) {
        unsigned best = 16, worst = 16;
        for (unsigned r = 0; r < 16; r++) {
            if (region->homes[r] == RSP && (best == 16 || weights[r] > weights[best]))
                best = r;
            if (region->homes[r] != RSP && (worst == 16 || weights[r] < weights[worst]))
                worst = r;
        }
        if (weights[best] <= 2 * weights[worst] + SWAP_COST)
            return;
        region->homes[best] = region->homes[worst];
        region->homes[worst] = RSP;
    }
}

void region_analyse(Region *region, Jit *jit)
{
    for (size_t i = 0; i < region->count; i++) {
        Node *node = &region->nodes[i];
        node->writes = registers_written(node);
        node->assumed = worth_assuming(node, region->nodes[0].site);
    }
    spread(region, spread_assumptions);
    for (size_t i = 0; i < region->count; i++)
        region->nodes[i].settled = is_settled(&region->nodes[i], jit);
    spread(region, spread_cc);
    allocate_registers(region);
}
