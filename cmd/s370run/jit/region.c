/* Forming a region from the profile, and choosing the order of its code. */
#include "jit/region.h"

#include "jit/state.h"

#include <stdlib.h>

enum { BRANCH_TABLE_MAX = 256, BRANCH_TABLE_STEP = 4 };

typedef struct {
    Region *region;
    Jit *jit;
} Former;

size_t node_successors(const Node *node, Node *successors[SUCCESSOR_MAX])
{
    size_t count = 0;
    if (node->next.node)
        successors[count++] = node->next.node;
    for (unsigned i = 0; i < node->target_count; i++)
        if (node->targets[i].node)
            successors[count++] = node->targets[i].node;
    if (node->otherwise)
        successors[count++] = node->otherwise;
    return count;
}

/* The address D(X,B), if the site has only ever seen one. */
static bool steady_address(const Site *site, unsigned base, unsigned index, uint32_t *address)
{
    *address += (base < 16 ? site->values[base] : 0) + (index < 16 ? site->values[index] : 0);
    *address &= ADDRESS_MASK;
    return !(site->varied & (register_bit(base) | register_bit(index)));
}

static void describe(Node *node, const uint8_t *bytes)
{
    node->bytes = bytes;
    node->in = decode(bytes);
    node->opcode = node->in.action == ACTION_INVALID ? NULL : opcode_at(bytes);
    node->rule = node->opcode ? rule_for(bytes[0]) : NULL;
}

/* EX of a subject that never changes is translated as the subject itself. */
static void resolve_execute(Former *f, Node *node)
{
    Machine *m = f->jit->m;
    uint32_t address = node->in.d;
    if (node->changing || !steady_address(node->site, node->in.b, node->in.x, &address))
        return;
    Site *subject = profile_watch(&f->jit->profile, m, address, f->jit->tuning.hot);
    if (!subject || m->storage.decoded[address / 2].held.changing)
        return;

    Node resolved = {.site = node->site, .subject = subject, .modifier = node->in.r1};
    describe(&resolved, bytes_at(m, address));
    if (!resolved.rule || resolved.opcode->traits & T_BRANCH)
        return;
    OperandForm form = resolved.opcode->form;
    if (!resolved.modifier || form == FORM_SI || form == FORM_SS || form == FORM_SS2)
        *node = resolved;
}

static bool is_linking(unsigned code)
{
    return code == OP_BAL || code == OP_BALR || code == OP_BAS || code == OP_BASR;
}

static void predict_branch(Node *node)
{
    const Instruction *in = &node->in;
    const Site *site = node->site;
    unsigned code = node->opcode->code;
    bool on_condition = code == OP_BC || code == OP_BCR;
    bool by_register = node->opcode->form == FORM_RR;
    if ((by_register && in->r2 == 0) || (on_condition && in->r1 == 0))
        return;
    node->may_branch = true;
    node->falls_through = !is_linking(code) && !(on_condition && in->r1 == IF_ANY);

    /* A branch that has not been taken yet may still show where it would go. */
    uint32_t address = in->d;
    if (!by_register && !(node->changing >> 2) &&
        steady_address(site, in->b, node->opcode->form == FORM_RX ? in->x : NO_REGISTER, &address))
        node->targets[node->target_count++].address = address;
    else if (site->target_count <= TARGET_MAX)
        for (; node->target_count < site->target_count; node->target_count++)
            node->targets[node->target_count].address = site->targets[node->target_count];
}

static Node *add_variant(Former *f, Site *site, const uint8_t *bytes, uint8_t changing)
{
    Node *node = &f->region->nodes[f->region->count++];
    *node = (Node){.site = site, .changing = changing};
    if (!bytes)
        return node;
    describe(node, bytes);
    if (bytes[0] == OP_EX)
        resolve_execute(f, node);
    if (node->rule && node->rule->effects & FIXED_BYTE && node_has_live_byte(node))
        node->rule = NULL;
    node->falls_through = true;
    node->next.address = site->address + instruction_length(bytes[0]);
    if (node->rule && node->opcode->traits & T_BRANCH)
        predict_branch(node);
    return node;
}

/* The node for an address, made now if it belongs in the region and there is room. */
static Node *include(Former *f, uint32_t address)
{
    Site *site = profile_find(&f->jit->profile, f->jit->m, address);
    if (site && site->node)
        return &f->region->nodes[site->node - 1];
    if (!site || !site->count || !site->variant_count || site->entry_region ||
        f->region->count + VARIANT_MAX + 1 > NODE_MAX)
        return NULL;

    const Instruction *held = &f->jit->m->storage.decoded[address / 2];
    Node *first = &f->region->nodes[f->region->count];
    site->node = (uint16_t)(f->region->count + 1);
    for (unsigned i = 0; i < MIN(site->variant_count, VARIANT_MAX); i++) {
        /* Stores are noticed only within the length that the instruction first had. */
        if (instruction_length(site->variants[i][0]) != held->held.length)
            continue;
        Node *node = add_variant(f, site, site->variants[i], held->held.changing);
        node->otherwise = held->held.changing ? node + 1 : NULL;
    }
    if (held->held.changing)
        add_variant(f, site, NULL, held->held.changing)->next.address = address + held->held.length;
    for (Node *node = first; node->otherwise; node++)
        node->otherwise->variant = node->variant + 1;
    return first;
}

static void include_root(Former *f, uint32_t address)
{
    Node *node = include(f, address & ADDRESS_MASK);
    if (node)
        node->is_root = true;
}

/* A branch that goes to many places by an index leads into a table of branches. */
static void include_branch_table(Former *f, const Node *node)
{
    const Site *site = node->site;
    uint32_t address = node->in.d;
    bool base_varied = site->varied & register_bit(node->in.b);
    if (!steady_address(site, base_varied ? node->in.x : node->in.b, NO_REGISTER, &address))
        return;
    for (unsigned i = 0; i < BRANCH_TABLE_MAX; i++, address += BRANCH_TABLE_STEP) {
        if (*bytes_at(f->jit->m, address & ADDRESS_MASK) == OP_BC)
            include_root(f, address);
        else if (i > 0)
            break;
    }
}

static bool is_call(const Node *node)
{
    return node->may_branch && is_linking(node->opcode->code);
}

static void include_targets(Former *f, Node *node)
{
    for (unsigned i = 0; i < node->target_count; i++)
        node->targets[i].node = include(f, node->targets[i].address);
}

static void include_neighbours(Former *f, Node *node)
{
    if (node->falls_through)
        node->next.node = include(f, node->next.address);
    if (is_call(node) ||
        (node->bytes && (node->in.action == OP_SVC || node->in.action == ACTION_CONTROL)))
        include_root(f, node->next.address);
    if (is_call(node))
        return;
    include_targets(f, node);
    if (node->may_branch && node->opcode->code == OP_BC && node->site->target_count > TARGET_MAX)
        include_branch_table(f, node);
}

/* A routine is taken in whole before any that it calls, in case room runs out. */
static void gather(Former *f, const Site *head)
{
    Region *region = f->region;
    region->count = 0;
    include_root(f, head->address);
    for (size_t done = 0, calls = 0; calls < region->count;) {
        if (done < region->count)
            include_neighbours(f, &region->nodes[done++]);
        else
            include_targets(f, &region->nodes[calls++]);
    }
    for (size_t i = 0; i < region->count; i++) {
        Node *successors[SUCCESSOR_MAX];
        for (size_t n = node_successors(&region->nodes[i], successors); n-- > 0;)
            successors[n]->predecessors++;
        region->nodes[i].site->node = 0;
    }
}

static Node *choose_follower(const Node *node)
{
    Node *follower = node->next.node;
    if (!follower && node->target_count) {
        follower = node->targets[node->target_count - 1].node;
        if (follower && follower->predecessors > 1)
            return NULL;
    }
    return follower && !follower->position ? follower : NULL;
}

static int by_address(const void *left, const void *right)
{
    const Node *a = *(Node *const *)left, *b = *(Node *const *)right;
    if (a->site != b->site)
        return a->site->address < b->site->address ? -1 : 1;
    return (a > b) - (a < b);
}

/* Code keeps the program's own order, except that it follows a jump that is the only way in. */
static void lay_out(Region *region)
{
    Node *sorted[NODE_MAX];
    for (size_t i = 0; i < region->count; i++)
        sorted[i] = &region->nodes[i];
    qsort(sorted, region->count, sizeof(Node *), by_address);

    uint16_t placed = 0;
    for (size_t i = 0; i < region->count; i++) {
        if (sorted[i]->position)
            continue;
        sorted[i]->is_label = true;
        for (Node *node = sorted[i]; node; node = node->follower) {
            region->order[placed++] = node;
            node->position = placed;
            node->is_label |= node->is_root || node->predecessors > 1;
            node->follower = choose_follower(node);
        }
    }
}

static void mark_labels(Region *region)
{
    for (size_t i = 0; i < region->count; i++) {
        Node *node = &region->nodes[i], *successors[SUCCESSOR_MAX];
        node->is_entry = node->is_label && node->variant == 0;
        for (size_t n = node_successors(node, successors); n-- > 0;)
            successors[n]->is_loop_head |= successors[n]->position <= node->position;
    }
}

void region_form(Region *region, Jit *jit, Site *head)
{
    Former former = {region, jit};
    gather(&former, head);
    lay_out(region);
    mark_labels(region);
}
