/* Code for reaching an instruction's operands: registers, addresses, and the checks on storage. */
#include "jit/emit.h"

enum { DISPLACEMENT_HIGH = 0xF00 };

Operand field_at(const Translation *t, const void *field)
{
    return mem(MACHINE, (int32_t)((uintptr_t)field - (uintptr_t)t->jit->m));
}

/* The values come from this source, never from a program, so that there are only so many. */
Operand constant(Translation *t, uint64_t value)
{
    Jit *jit = t->jit;
    unsigned i = 0;
    while (i < jit->constant_count && jit->constants[i] != value)
        i++;
    if (i == jit->constant_count)
        jit->constants[jit->constant_count++] = value;
    return field_at(t, &jit->constants[i]);
}

Operand gpr(const Translation *t, unsigned number)
{
    Reg home = t->region->homes[number];
    return home == RSP ? field_at(t, &t->jit->m->r[number]) : reg(home);
}

Reg gpr_target(const Translation *t, unsigned number, Reg spare)
{
    Reg home = t->region->homes[number];
    return home == RSP ? spare : home;
}

Reg gpr_value(Translation *t, unsigned number, Reg spare)
{
    Reg r = gpr_target(t, number, spare);
    x_load(t->c, 4, r, gpr(t, number));
    return r;
}

void set_gpr(Translation *t, unsigned number, Reg from)
{
    x_store(t->c, 4, gpr(t, number), from);
}

void load_pair(Translation *t, unsigned even, Reg to)
{
    x_load(t->c, 4, to, gpr(t, even));
    x_shift(t->c, SHL, 8, reg(to), 32);
    x_alu(t->c, OR, 8, to, reg(gpr_value(t, even + 1, RDX)));
}

void set_pair(Translation *t, unsigned even, Reg from)
{
    Reg high = gpr_target(t, even, RDX);
    set_gpr(t, even + 1, from);
    x_load(t->c, 8, high, reg(from));
    x_shift(t->c, SHR, 8, reg(high), 32);
    set_gpr(t, even, high);
}

void learn(Translation *t, unsigned number, uint32_t value)
{
    t->learned |= register_bit(number);
    t->facts.known |= register_bit(number);
    t->facts.zero &= (Registers)~register_bit(number);
    t->facts.values[number] = value & ADDRESS_MASK;
}

static Operand instruction_byte(const Translation *t, unsigned offset)
{
    return field_at(t, bytes_at(t->jit->m, node_source(t->node) + offset));
}

void load_live_byte(Translation *t, Reg to)
{
    const Node *node = t->node;
    x_load(t->c, 1, to, node->modifier ? gpr(t, node->modifier) : instruction_byte(t, 1));
    if (node->modifier && node->bytes[1])
        x_alu_value(t->c, OR, 4, reg(to), node->bytes[1]);
}

/* A byte at a time, since a wider load would have to wait for a narrow store to finish. */
static void load_live_displacement(Translation *t, Reg to, unsigned field)
{
    x_load(t->c, 1, to, instruction_byte(t, field));
    x_shift(t->c, SHL, 4, reg(to), 8);
    x_alu_value(t->c, AND, 4, reg(to), DISPLACEMENT_HIGH);
    x_alu(t->c, OR, 1, to, instruction_byte(t, field + 1));
}

/* Past the end of storage the access map is all zeros, as far as 32 bits can reach. */
static bool needs_mask(const Translation *t, const StorageOperand *operand)
{
    Registers used = register_bit(operand->base) | register_bit(operand->index);
    if (!operand->length)
        return t->node->opcode->form != FORM_SHIFT;
    return !t->jit->map_is_wide || operand->live || t->node->subject ||
           used & t->node->site->flagged & ~t->facts.known;
}

Address operand_address(Translation *t, unsigned which, Reg spare)
{
    StorageOperand operand;
    node_operand(t->node, which, &operand);
    const unsigned numbers[] = {operand.base, operand.index};
    uint32_t fixed = operand.live ? 0 : operand.displacement;
    Reg terms[2];
    unsigned count = 0;
    if (operand.live) {
        load_live_displacement(t, spare, operand.field);
        terms[count++] = spare;
    }
    for (unsigned i = 0; i < COUNT_OF(numbers); i++) {
        if (t->facts.known & register_bit(numbers[i])) {
            fixed += t->facts.values[numbers[i]];
        } else if (numbers[i] != NO_REGISTER && count == 2) {
            x_alu(t->c, ADD, 4, spare, gpr(t, numbers[i]));
        } else if (numbers[i] != NO_REGISTER) {
            terms[count] = gpr_value(t, numbers[i], count ? RAX : spare);
            count++;
        }
    }
    fixed &= ADDRESS_MASK;
    if (count == 0)
        return (Address){.is_constant = true, .value = fixed};
    bool masked = needs_mask(t, &operand);
    t->node->site->may_lack_mask |= !masked;
    if (count == 1 && operand.length && !masked)
        return (Address){.value = fixed, .r = terms[0]};
    if (count == 1 && fixed == 0)
        x_load(t->c, 4, spare, reg(terms[0]));
    else
        x_op(t->c, X_LEA, 4, spare,
             mem_indexed(terms[0], count == 2 ? terms[1] : RSP, 0, (int32_t)fixed));
    if (masked)
        x_alu_value(t->c, AND, 4, reg(spare), ADDRESS_MASK);
    return (Address){.r = spare};
}

void load_address(Translation *t, Reg to, Address address)
{
    if (address.is_constant)
        x_set(t->c, to, address.value);
    else
        x_load(t->c, 4, to, reg(address.r));
}

static Operand element_of(const Translation *t, const uint8_t *array, Address address)
{
    if (address.is_constant)
        return field_at(t, &array[address.value]);
    return mem_indexed(MACHINE, address.r, 0, field_at(t, &array[address.value]).offset);
}

Operand bytes_of(const Translation *t, Address address)
{
    return element_of(t, t->jit->m->storage.bytes, address);
}

static void check_fetch_byte(Translation *t, Operand map)
{
    x_alu(t->c, CMP, 1, MACHINE, map);
    decline_if(t, ON_ZERO);
}

/* The next two do what may_fetch_at_once and may_store_at_once do. */
static void check_fetch(Translation *t, Operand map, unsigned length)
{
    if (length > 1 && length <= 8) {
        x_test_value(t->c, 1, map, length <= 4 ? ACCESS_FETCH4 : ACCESS_FETCH8);
        decline_if(t, ON_ZERO);
        return;
    }
    check_fetch_byte(t, map);
    if (length > 1)
        check_fetch_byte(t, plus(map, length - 1));
}

static void check_store(Translation *t, Operand map, unsigned length)
{
    for (unsigned done = 0; done < length; done += ACCESS_RUN_MAX) {
        unsigned run = MIN(length - done, ACCESS_RUN_MAX);
        x_alu_value(t->c, CMP, 1, plus(map, done), (int32_t)(run << ACCESS_RUN_SHIFT));
        decline_if(t, ON_BELOW);
    }
}

/* A long store is checked as if it were of a whole number of runs, which errs on the safe side. */
static void check_live_length(Translation *t, Operand map, bool storing)
{
    Code *c = t->c;
    if (!storing) {
        check_fetch_byte(t, map);
        x_op(c, X_LEA, 8, RAX, map);
        check_fetch_byte(t, mem_indexed(RAX, RCX, 0, 0));
        return;
    }
    Label longer = x_label(c), done = x_label(c);
    x_load(c, 1, RAX, map);
    x_shift(c, SHR, 4, reg(RAX), ACCESS_RUN_SHIFT);
    x_alu(c, CMP, 4, RAX, reg(RCX));
    x_jump(c, ON_NOT_ABOVE, longer);
    x_bind(c, done);
    x_section(c, COLD);
    x_bind(c, longer);
    for (unsigned checked = 0; checked <= UINT8_MAX; checked += ACCESS_RUN_MAX) {
        check_store(t, plus(map, checked), ACCESS_RUN_MAX);
        x_alu_value(c, CMP, 4, reg(RCX), (int32_t)(checked + ACCESS_RUN_MAX));
        x_jump(c, ON_BELOW, done);
    }
    x_section(c, HOT);
}

void check_operand(Translation *t, unsigned which, Address address)
{
    const Node *node = t->node;
    StorageOperand operand;
    node_operand(node, which, &operand);
    if (address.is_constant &&
        cache_may_rely(t->jit, address.value, operand.length, operand.storing)) {
        cache_rely(t->jit, address.value, operand.length, operand.storing);
        return;
    }
    Operand map = element_of(t, t->jit->m->storage.access, address);
    bool is_table = which == 1 && (node->opcode->code == OP_TR || node->opcode->code == OP_TRT);
    if (node->opcode->form == FORM_SS && node_has_live_byte(node) && !is_table)
        check_live_length(t, map, operand.storing);
    else if (operand.storing)
        check_store(t, map, operand.length);
    else
        check_fetch(t, map, operand.length);
}

Operand storage_operand(Translation *t, unsigned which)
{
    Address address = operand_address(t, which, which ? RDX : RSI);
    check_operand(t, which, address);
    return bytes_of(t, address);
}

/* Loads and stores cut a field into the same pieces, so that one need not wait for the other. */
static unsigned first_piece(unsigned length)
{
    return length >= 8 ? 8 : length >= 4 ? 4 : length >= 2 ? 2 : 1;
}

static void load_piece(Code *c, Reg to, Operand piece, unsigned size)
{
    if (size >= 4)
        x_op(c, X_LOAD_SWAPPED, size, to, piece);
    else
        x_load(c, size, to, piece);
    if (size == 2)
        x_shift(c, ROL, 2, reg(to), 8);
}

void load_field(Translation *t, Reg to, Operand field, unsigned length, Reg spare)
{
    unsigned done = first_piece(length);
    load_piece(t->c, to, field, done);
    for (unsigned size; done < length; done += size) {
        size = first_piece(length - done);
        load_piece(t->c, spare, plus(field, done), size);
        x_shift(t->c, SHL, 8, reg(to), 8 * size);
        x_alu(t->c, OR, 8, to, reg(spare));
    }
}

void store_field(Translation *t, Operand field, unsigned length, Reg from)
{
    for (unsigned size = 1; length > 0; size *= 2) {
        if (!(length & size))
            continue;
        length -= size;
        if (size == 1)
            x_store(t->c, 1, plus(field, length), from);
        else
            x_op(t->c, X_STORE_SWAPPED, size, from, plus(field, length));
        if (length)
            x_shift(t->c, SHR, 8, reg(from), 8 * size);
    }
}

static bool is_lost_in_calls(Reg home)
{
    return home >= R8 && home <= R11;
}

static bool call_must_keep_cc(const Node *node)
{
    return node->rule->effects & MAY_DECLINE ||
           (node->cc_needed_after && !(node->opcode->traits & T_CC));
}

void begin_call(Translation *t)
{
    for (unsigned r = 0; r < 16; r++)
        if (is_lost_in_calls(t->region->homes[r]))
            x_store(t->c, 4, field_at(t, &t->jit->m->r[r]), t->region->homes[r]);
    if (call_must_keep_cc(t->node))
        x_store(t->c, 8, field_at(t, &t->jit->m->condition), CC);
}

void end_call(Translation *t, uintptr_t function)
{
    x_call_host(t->c, function);
    for (unsigned r = 0; r < 16; r++)
        if (is_lost_in_calls(t->region->homes[r]))
            x_load(t->c, 4, t->region->homes[r], field_at(t, &t->jit->m->r[r]));
    if (call_must_keep_cc(t->node))
        x_load(t->c, 8, CC, field_at(t, &t->jit->m->condition));
}
