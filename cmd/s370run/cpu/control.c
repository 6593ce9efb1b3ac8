/*
 * The instructions that concern the PSW, keys and the clock. Of the privileged ones, those are
 * carried out that mean something without channels, control registers or address spaces. The rest
 * are operation exceptions in the supervisor state, as on a machine that lacks the feature.
 */
#include "cpu/machine.h"

#include "base/bytes.h"

/* Version X'FD', serial 000370, model 3158: what STIDP stores. */
#define PROCESSOR_ID UINT64_C(0xFD00037031580000)

/* In a key as ISK and SSK see it, where the access key is the left digit. */
enum { FETCH_PROTECTION_BIT = 0x08, PSW_WAIT_BYTE = 1, PSW_WAIT_BIT = 0x02 };

static void insert_byte(Machine *m, unsigned number, unsigned byte)
{
    m->r[number] = (m->r[number] & ~0xFFU) | byte;
}

static void set_key(Machine *m, uint8_t key)
{
    m->cpu.psw.key = key;
    access_use_key(&m->storage, key);
}

static ProgramCheck store_field(Machine *m, uint32_t address, unsigned size, uint64_t value)
{
    if (!may_store(m, address, size, CAREFUL))
        return PROGRAM_PROTECTION;
    for (unsigned i = size; i-- > 0; value >>= 8)
        *bytes_at(m, address + i) = (uint8_t)value;
    return PROGRAM_OK;
}

static ProgramCheck store_aligned(Machine *m, uint32_t address, unsigned size, uint64_t value)
{
    return address % size ? PROGRAM_SPECIFICATION : store_field(m, address, size, value);
}

static ProgramCheck store_then_mask(Machine *m, const Instruction *in, uint8_t mask)
{
    ProgramCheck check = store_field(m, based(m, in), 1, m->cpu.psw.system_mask);
    if (!check)
        m->cpu.psw.system_mask = mask;
    return check;
}

/* A key covers a whole page. */
static ProgramCheck storage_key_instruction(Machine *m, const Instruction *in, bool setting)
{
    uint32_t address = m->r[in->r2];
    uint8_t wanted = (uint8_t)m->r[in->r1];
    unsigned key = storage_key(&m->storage, address);
    if (!storage_is_assigned(&m->storage, address))
        return PROGRAM_ADDRESSING;
    if (setting)
        storage_assign(&m->storage, address, 1,
                       wanted >> 4 | (wanted & FETCH_PROTECTION_BIT ? KEY_FETCH_PROTECTED : 0U));
    else
        insert_byte(m, in->r1,
                    (key & KEY_MASK) << 4 | (key & KEY_FETCH_PROTECTED ? FETCH_PROTECTION_BIT : 0));
    return PROGRAM_OK;
}

/* Real addresses are the same as virtual ones. */
static ProgramCheck load_real_address(Machine *m, const Instruction *in)
{
    uint32_t address = indexed(m, in);
    m->condition = condition_of(storage_is_assigned(&m->storage, address) ? 0 : 2);
    m->r[in->r1] = address;
    return PROGRAM_OK;
}

static ProgramCheck privileged(Machine *m, const Instruction *in)
{
    Psw *psw = &m->cpu.psw;
    switch (in->d2) {
    case OP_SPKA:
        set_key(m, based(m, in) >> 4 & KEY_MASK);
        return PROGRAM_OK;
    case OP_IPK:
        insert_byte(m, 2, (unsigned)psw->key << 4);
        return PROGRAM_OK;
    case OP_SSM:
        if (!may_fetch(m, based(m, in), 1, CAREFUL))
            return PROGRAM_PROTECTION;
        psw->system_mask = *bytes_at(m, based(m, in));
        return PROGRAM_OK;
    case OP_STNSM:
        return store_then_mask(m, in, psw->system_mask & in->immediate);
    case OP_STOSM:
        return store_then_mask(m, in, psw->system_mask | in->immediate);
    case OP_ISK:
    case OP_ISKE:
    case OP_IVSK:
        return storage_key_instruction(m, in, false);
    case OP_SSK:
    case OP_SSKE:
        return storage_key_instruction(m, in, true);
    case OP_LRA:
        return load_real_address(m, in);
    case OP_STIDP:
        return store_aligned(m, based(m, in), 8, PROCESSOR_ID);
    case OP_STPX:
        return store_aligned(m, based(m, in), 4, 0);
    case OP_STAP:
        return store_aligned(m, based(m, in), 2, 0);
    case OP_PTLB:
        return PROGRAM_OK;
    default:
        return PROGRAM_OPERATION;
    }
}

static uint32_t load_psw(Machine *m, const Instruction *in)
{
    const unsigned length = length_of_code(OP_LPSW);
    uint32_t address = based(m, in);
    if (address % 8)
        return stop_after(m, in, length, STOP_PROGRAM, PROGRAM_SPECIFICATION);
    if (!may_fetch(m, address, 8, CAREFUL))
        return stop_after(m, in, length, STOP_PROGRAM, PROGRAM_PROTECTION);
    const uint8_t *image = bytes_at(m, address);
    if (image[PSW_WAIT_BYTE] & PSW_WAIT_BIT)
        stop_after(m, in, length, STOP_WAIT, 0);
    m->cpu.psw = psw_unpack(get64(image));
    m->condition = condition_of(m->cpu.psw.cc);
    set_key(m, m->cpu.psw.key);
    return m->cpu.psw.address;
}

static ProgramCheck store_clock(Machine *m, const Instruction *in)
{
    ProgramCheck check = store_field(m, based(m, in), 8, cpu_clock(&m->cpu));
    if (!check)
        m->condition = 0;
    return check;
}

static bool is_system_code(const Machine *m, const Instruction *in)
{
    uint32_t address = address_of(m, in);
    return !(storage_key(&m->storage, address == SPARE_ADDRESS ? m->spare_source : address) &
             KEY_MASK);
}

static uint32_t handler_control(Machine *m, const Instruction *at, unsigned fuel)
{
    (void)fuel;
    const Instruction in = *at;
    unsigned length = length_of_code(in.d2 > UINT8_MAX ? in.d2 >> 8 : in.d2);
    ProgramCheck check;
    if (in.d2 == HOST_CALL_OPCODE) {
        if (is_system_code(m, at))
            return stop_after(m, at, length, STOP_HOST_CALL, in.d);
        check = PROGRAM_OPERATION;
    } else if (in.d2 == OP_STCK) {
        check = store_clock(m, &in);
    } else if (!m->cpu.psw.supervisor) {
        check = PROGRAM_PRIVILEGED;
    } else if (in.d2 == OP_LPSW) {
        return load_psw(m, at);
    } else {
        check = privileged(m, &in);
    }
    return check ? stop_after(m, at, length, STOP_PROGRAM, check) : address_of(m, at) + length;
}

static uint32_t handler_svc(Machine *m, const Instruction *in, unsigned fuel)
{
    (void)fuel;
    return stop_after(m, in, length_of_code(OP_SVC), STOP_SVC, in->immediate);
}

ALWAYS_INLINE ProgramCheck set_program_mask(Machine *m, uint32_t value)
{
    m->condition = condition_of(value >> LINK_CC_SHIFT);
    m->cpu.psw.program_mask = value >> LINK_MASK_SHIFT & 15;
    return PROGRAM_OK;
}

DEFINE_CAREFUL_HANDLER(SPM, set_program_mask(m, m->r[in->r1]))

void install_control(Handler **handlers)
{
    handlers[ACTION_CONTROL] = handler_control;
    handlers[OP_SVC] = handler_svc;
    handlers[OP_SPM] = handler_SPM;
}
