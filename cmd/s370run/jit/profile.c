/* Watching instructions as they are executed, one at a time. */
#include "jit/profile.h"

#include "base/bytes.h"

Site *profile_find(Profile *profile, const Machine *m, uint32_t address)
{
    const Instruction *in = &m->storage.decoded[address / 2];
    return address & 1 || in->action != ACTION_WATCHED ? NULL : &profile->sites[in->held.site];
}

Site *profile_watch(Profile *profile, Machine *m, uint32_t address, uint16_t countdown)
{
    Instruction *in = instruction_at(m, address);
    if (in && in->action != ACTION_WATCHED && profile->count + 1 < SITE_MAX) {
        if (in->action != ACTION_AFRESH)
            *in = (Instruction){.held.length = (uint8_t)instruction_length(*bytes_at(m, address))};
        in->held.action = ACTION_WATCHED;
        in->held.site = ++profile->count;
        profile->sites[profile->count] = (Site){.address = address, .countdown = countdown};
    }
    return profile_find(profile, m, address);
}

void profile_clear(Profile *profile, Machine *m)
{
    for (; profile->count > 0; profile->count--) {
        Instruction *in = &m->storage.decoded[profile->sites[profile->count].address / 2];
        if (in->action == ACTION_WATCHED)
            in->action = in->held.changing ? ACTION_AFRESH : ACTION_DECODE;
    }
}

void variant_bits(const uint8_t *bytes, unsigned changing, uint8_t bits[INSTRUCTION_MAX])
{
    static const uint8_t in_operands[INSTRUCTION_MAX] = {0xFF, 0xFF, 0xF0, 0x00, 0xF0, 0x00};
    const Opcode *opcode = opcode_at(bytes);
    bool plain =
        opcode && !(opcode->traits & T_PRIV) && opcode->code != OP_EX && opcode->code <= UINT8_MAX;
    for (unsigned i = 0; i < INSTRUCTION_MAX; i++)
        bits[i] = !(changing >> i & 1) ? 0 : plain ? in_operands[i] : UINT8_MAX;
    if (plain && (opcode->form == FORM_SI || opcode->form == FORM_SS))
        bits[1] = 0;
}

static void note_variant(Site *site, const uint8_t *bytes, unsigned changing)
{
    uint8_t bits[INSTRUCTION_MAX];
    if (site->variant_count > VARIANT_MAX || (site->variant_count && !changing))
        return;
    variant_bits(bytes, changing, bits);
    for (unsigned known = 0; known < site->variant_count; known++) {
        unsigned differing = 0;
        for (unsigned i = 0; i < INSTRUCTION_MAX; i++)
            differing |= (site->variants[known][i] ^ bytes[i]) & bits[i];
        if (!differing)
            return;
    }
    if (site->variant_count < VARIANT_MAX)
        memcpy(site->variants[site->variant_count], bytes, INSTRUCTION_MAX);
    site->variant_count++;
}

static void note_target(Site *site, uint32_t target)
{
    if (site->target_count > TARGET_MAX)
        return;
    for (unsigned i = 0; i < site->target_count; i++)
        if (site->targets[i] == target)
            return;
    if (site->target_count < TARGET_MAX)
        site->targets[site->target_count] = target;
    site->target_count++;
}

static void note_registers(Site *site, const uint32_t *registers)
{
    /* A table of the bits, and no branch, let the compiler do several registers at a time. */
    static const uint32_t bits[16] = {1,     2,     4,     8,     0x10,   0x20,   0x40,   0x80,
                                      0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 0x8000};
    if (site->count == 0)
        for (unsigned i = 0; i < 16; i++)
            site->values[i] = registers[i] & ADDRESS_MASK;
    uint32_t varied = site->varied;
    for (unsigned i = 0; i < 16; i++)
        varied |= bits[i] & -(uint32_t)((registers[i] & ADDRESS_MASK) != site->values[i]);
    site->varied = (Registers)varied;
}

static unsigned flagged_in(const Machine *m, const uint8_t *field, unsigned index)
{
    unsigned base = field[0] >> 4;
    uint32_t b = base ? m->r[base] : 0, x = index ? m->r[index] : 0;
    bool wraps = (b & ADDRESS_MASK) + (x & ADDRESS_MASK) + (get16(field) & 0xFFF) > ADDRESS_MASK;
    return (unsigned)(wraps || b > ADDRESS_MASK) << base | (unsigned)(wraps || x > ADDRESS_MASK)
                                                               << index;
}

bool profile_addresses(Site *site, const Machine *m)
{
    const uint8_t *bytes = &m->storage.bytes[site->address];
    unsigned length = instruction_length(bytes[0]), before = site->flagged;
    bool indexed = bytes[0] >> 6 == 1; /* the codes of the RX form */
    if (length >= 4)
        site->flagged |= (Registers)flagged_in(m, bytes + 2, indexed ? bytes[1] & 15U : 0);
    if (length == 6)
        site->flagged |= (Registers)flagged_in(m, bytes + 4, 0);
    return site->flagged != before;
}

static void note_divisor(Site *site, Machine *m, const uint8_t *bytes)
{
    Instruction in = decode(bytes);
    if (in.action != OP_D && in.action != OP_DR)
        return;
    uint32_t divisor = in.action == OP_D ? get32(bytes_at(m, indexed(m, &in))) : m->r[in.r2];
    site->divisor = site->count == 0 || divisor == site->divisor ? divisor : 0;
}

uint32_t profile_step(Site *site, Machine *m)
{
    const Instruction *in = &m->storage.decoded[site->address / 2];
    const uint8_t *bytes = bytes_at(m, site->address);
    uint32_t following = site->address + instruction_length(bytes[0]);
    note_registers(site, m->r);
    profile_addresses(site, m);
    note_variant(site, bytes, in->held.changing);
    if (bytes[0] == OP_D || bytes[0] == OP_DR)
        note_divisor(site, m, bytes);
    site->count = (uint16_t)(site->count + (site->count < UINT16_MAX));

    uint32_t next = interpret_afresh(m, site->address);
    if (next != following && !m->stopped)
        note_target(site, next);
    site->overflowed |= m->condition >= CONDITION_3;
    return next;
}
