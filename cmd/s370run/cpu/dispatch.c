/* Getting from an address to a handler: the cache of decoded instructions, and EXECUTE. */
#include "cpu/machine.h"

#include <string.h>

uint32_t stop_after(Machine *m, const Instruction *in, unsigned length, StopReason reason,
                    unsigned code)
{
    m->stopped = true;
    m->stop = (Stop){reason, (uint16_t)code, (uint8_t)length};
    return address_of(m, in) + length;
}

static uint32_t stop_unfetched(Machine *m, uint32_t address, ProgramCheck check)
{
    m->stopped = true;
    m->stop = (Stop){STOP_PROGRAM, (uint16_t)check, 0};
    return address;
}

static ProgramCheck fetch_instruction(Machine *m, uint32_t address, uint8_t *bytes)
{
    if (address & 1)
        return PROGRAM_SPECIFICATION;
    const uint8_t *at = bytes_at(m, address);
    if (!may_fetch(m, address, instruction_length(*at), CAREFUL))
        return PROGRAM_PROTECTION;
    memcpy(bytes, at, INSTRUCTION_MAX);
    m->spare_source = address;
    return PROGRAM_OK;
}

/*
 * Executes an instruction that is not kept, as if it had this length and ended at `next`.
 * Its handler sees it at SPARE_ADDRESS, so whatever came of that address is put right here.
 */
static uint32_t execute_copy(Machine *m, Instruction in, unsigned length, uint32_t next)
{
    Instruction *spare = &m->storage.decoded[SPARE_ADDRESS / 2];
    *spare = in;
    uint32_t after = m->handlers[in.action](m, spare, 1);

    if (m->stopped)
        m->stop.length = (uint8_t)length;
    else if (in.action == OP_BAL || in.action == OP_BALR)
        m->r[in.r1] =
            length << LINK_LENGTH_SHIFT | (m->r[in.r1] & 0x3F000000) | (next & ADDRESS_MASK);
    else if (in.action == OP_BAS || in.action == OP_BASR)
        m->r[in.r1] = next & ADDRESS_MASK;
    return after > SPARE_ADDRESS ? next : after;
}

static bool is_ordinary(const Instruction *in)
{
    return !is_held(in) && in->action != OP_EX && in->action != ACTION_CONTROL;
}

static uint32_t execute_subject(Machine *m, const Instruction *ex, uint32_t next)
{
    uint32_t address = indexed(m, ex);
    uint8_t modifier = ex->r1 ? (uint8_t)m->r[ex->r1] : 0;
    const Instruction *kept = instruction_at(m, address);
    /* The second byte of these is only a length or a value, so that it needs no decoding. */
    bool takes_any_byte = kept && ((kept->action >= OP_MVN && kept->action <= OP_XC) ||
                                   (kept->action >= OP_TR && kept->action <= OP_EDMK));
    if (takes_any_byte || (kept && !modifier && is_ordinary(kept))) {
        Instruction in = *kept;
        in.immediate |= modifier;
        return execute_copy(m, in, length_of_code(OP_EX), next);
    }

    uint8_t bytes[INSTRUCTION_MAX];
    ProgramCheck check = fetch_instruction(m, address, bytes);
    if (!check && bytes[0] == OP_EX)
        check = PROGRAM_EXECUTE;
    if (check) {
        stop_after(m, m->storage.decoded, length_of_code(OP_EX), STOP_PROGRAM, check);
        return next;
    }
    bytes[1] |= modifier;
    return execute_copy(m, decode(bytes), length_of_code(OP_EX), next);
}

uint32_t interpret_afresh(Machine *m, uint32_t address)
{
    uint8_t bytes[INSTRUCTION_MAX];
    ProgramCheck check = fetch_instruction(m, address, bytes);
    if (check)
        return stop_unfetched(m, address, check);
    unsigned length = instruction_length(bytes[0]);
    if (bytes[0] != OP_EX)
        return execute_copy(m, decode(bytes), length, address + length);
    Instruction ex = decode(bytes);
    return execute_subject(m, &ex, address + length);
}

uint32_t interpret(Machine *m, uint32_t address, unsigned fuel)
{
    if (address & 1)
        return stop_unfetched(m, address, PROGRAM_SPECIFICATION);
    const Instruction *in = &m->storage.decoded[address / 2];
    return m->handlers[in->action](m, in, fuel);
}

static uint32_t resume(Machine *m, uint32_t address, unsigned fuel)
{
    if (m->stopped || address & 1)
        return address;
    return proceed(m, &m->storage.decoded[address / 2], fuel);
}

Instruction *instruction_at(Machine *m, uint32_t address)
{
    Storage *storage = &m->storage;
    Instruction *in = &storage->decoded[address / 2];
    if (address & 1)
        return NULL;
    if (in->action != ACTION_DECODE)
        return in;

    unsigned length = instruction_length(storage->bytes[address]);
    if (!may_fetch_at_once(storage, address, length) &&
        !access_allowed(storage, address, length, storage->mapped_key, false))
        return NULL;
    access_protect_code(storage, address, length);
    *in = decode(&storage->bytes[address]);
    return in;
}

static uint32_t handler_afresh(Machine *m, const Instruction *in, unsigned fuel)
{
    return resume(m, interpret_afresh(m, address_of(m, in)), fuel);
}

static uint32_t handler_decode(Machine *m, const Instruction *in, unsigned fuel)
{
    if (!instruction_at(m, address_of(m, in)))
        return handler_afresh(m, in, fuel);
    return m->handlers[in->action](m, in, fuel);
}

static uint32_t handler_watched(Machine *m, const Instruction *in, unsigned fuel)
{
    (void)fuel;
    return address_of(m, in);
}

static uint32_t handler_invalid(Machine *m, const Instruction *in, unsigned fuel)
{
    (void)fuel;
    return stop_after(m, in, in->d, STOP_PROGRAM, in->immediate);
}

static uint32_t handler_ex(Machine *m, const Instruction *in, unsigned fuel)
{
    return resume(m, execute_subject(m, in, address_of(m, in) + length_of_code(OP_EX)), fuel);
}

void install_dispatch(Handler **handlers)
{
    handlers[ACTION_DECODE] = handler_decode;
    handlers[ACTION_AFRESH] = handler_afresh;
    handlers[ACTION_WATCHED] = handler_watched;
    handlers[ACTION_INVALID] = handler_invalid;
    handlers[OP_EX] = handler_ex;
}
