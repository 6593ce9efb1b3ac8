/* The instructions that work on general registers, and on single bytes of storage. */
#include "cpu/machine.h"

#include "base/bytes.h"
#include "base/memory.h"

#define SIGN_BIT UINT32_C(0x80000000)

/* What is done with register R1 and the value of the second operand, wherever that came from. */
typedef ProgramCheck Operation(Machine *m, unsigned r1, uint32_t value);

ALWAYS_INLINE uint64_t get_pair(const Machine *m, unsigned even)
{
    return (uint64_t)m->r[even] << 32 | m->r[even + 1];
}

ALWAYS_INLINE void set_pair(Machine *m, unsigned even, uint64_t value)
{
    m->r[even] = (uint32_t)(value >> 32);
    m->r[even + 1] = (uint32_t)value;
}

ALWAYS_INLINE ProgramCheck overflow(Machine *m)
{
    m->condition = CONDITION_3;
    return if_unmasked(m, MASK_FIXED_OVERFLOW, PROGRAM_FIXED_OVERFLOW);
}

ALWAYS_INLINE ProgramCheck arithmetic_result(Machine *m, unsigned r1, int64_t exact)
{
    m->r[r1] = (uint32_t)exact;
    m->condition = exact;
    return UNLIKELY(exact != (int32_t)exact) ? overflow(m) : PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck bitwise_result(Machine *m, unsigned r1, uint32_t bits)
{
    m->r[r1] = bits;
    m->condition = condition_of_bits(bits);
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck logical_sum(Machine *m, unsigned r1, uint64_t sum)
{
    m->r[r1] = (uint32_t)sum;
    m->condition = condition_of((unsigned)(sum >> 32) << 1 | ((uint32_t)sum != 0));
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck compared(Machine *m, int64_t first, int64_t second)
{
    m->condition = first - second;
    return PROGRAM_OK;
}

ALWAYS_INLINE int64_t signed_value(uint32_t value)
{
    return (int32_t)value;
}

ALWAYS_INLINE int64_t magnitude(uint32_t value)
{
    return value & SIGN_BIT ? -signed_value(value) : value;
}

ALWAYS_INLINE ProgramCheck load(Machine *m, unsigned r1, uint32_t value)
{
    m->r[r1] = value;
    return PROGRAM_OK;
}

#define OPERATION(name, result)                                              \
    ALWAYS_INLINE ProgramCheck name(Machine *m, unsigned r1, uint32_t value) \
    {                                                                        \
        return result;                                                       \
    }

OPERATION(load_and_test, arithmetic_result(m, r1, signed_value(value)))
OPERATION(load_complement, arithmetic_result(m, r1, -signed_value(value)))
OPERATION(load_positive, arithmetic_result(m, r1, magnitude(value)))
OPERATION(load_negative, arithmetic_result(m, r1, -magnitude(value)))
OPERATION(add, arithmetic_result(m, r1, signed_value(m->r[r1]) + signed_value(value)))
OPERATION(subtract, arithmetic_result(m, r1, signed_value(m->r[r1]) - signed_value(value)))
OPERATION(add_logical, logical_sum(m, r1, (uint64_t)m->r[r1] + value))
OPERATION(subtract_logical, logical_sum(m, r1, (uint64_t)m->r[r1] + ~value + 1))
OPERATION(and_bits, bitwise_result(m, r1, m->r[r1] & value))
OPERATION(or_bits, bitwise_result(m, r1, m->r[r1] | value))
OPERATION(xor_bits, bitwise_result(m, r1, m->r[r1] ^ value))
OPERATION(compare, compared(m, signed_value(m->r[r1]), signed_value(value)))
OPERATION(compare_logical, compared(m, m->r[r1], value))
OPERATION(multiply_low, load(m, r1, m->r[r1] * value))
OPERATION(insert_character, load(m, r1, (m->r[r1] & ~0xFFU) | value))

ALWAYS_INLINE ProgramCheck multiply(Machine *m, unsigned r1, uint32_t value)
{
    set_pair(m, r1, (uint64_t)(signed_value(m->r[r1 + 1]) * signed_value(value)));
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck divide(Machine *m, unsigned r1, uint32_t value)
{
    int64_t dividend = (int64_t)get_pair(m, r1);
    int64_t divisor = signed_value(value);
    if (divisor == 0 || dividend == INT64_MIN)
        return PROGRAM_FIXED_DIVIDE;
    int64_t quotient = dividend / divisor;
    if (quotient != (int32_t)quotient)
        return PROGRAM_FIXED_DIVIDE;
    m->r[r1] = (uint32_t)(dividend % divisor);
    m->r[r1 + 1] = (uint32_t)quotient;
    return PROGRAM_OK;
}

/* A halfword is extended with its sign, a byte with zeros. */
ALWAYS_INLINE ProgramCheck from_storage(Machine *m, const Instruction *in, Care care, unsigned size,
                                        Operation *operation)
{
    uint32_t address = indexed(m, in);
    if (!may_fetch(m, address, size, care))
        return PROGRAM_PROTECTION;
    const uint8_t *at = bytes_at(m, address);
    return operation(m, in->r1,
                     size == 4   ? get32(at)
                     : size == 2 ? (uint32_t)(int16_t)get16(at)
                                 : *at);
}

ALWAYS_INLINE ProgramCheck store(Machine *m, const Instruction *in, Care care, unsigned size)
{
    uint32_t address = indexed(m, in);
    if (!may_store(m, address, size, care))
        return PROGRAM_PROTECTION;
    if (size == 4)
        put32(bytes_at(m, address), m->r[in->r1]);
    else if (size == 2)
        put16(bytes_at(m, address), m->r[in->r1]);
    else
        *bytes_at(m, address) = (uint8_t)m->r[in->r1];
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck move_multiple(Machine *m, const Instruction *in, Care care, bool storing)
{
    unsigned first = in->r1;
    unsigned count = ((in->r3 - first) & 15) + 1;
    uint32_t address = based(m, in);
    if (storing ? !may_store(m, address, 4 * count, care) : !may_fetch(m, address, 4 * count, care))
        return PROGRAM_PROTECTION;
    uint8_t *at = bytes_at(m, address);
    for (unsigned i = 0; i < count; i++, at += 4) {
        if (storing)
            put32(at, m->r[(first + i) & 15]);
        else
            m->r[(first + i) & 15] = get32(at);
    }
    return PROGRAM_OK;
}

/* A single register is shifted as the left half of a pair. */
ALWAYS_INLINE ProgramCheck shift(Machine *m, const Instruction *in, unsigned kind)
{
    const uint64_t sign = (uint64_t)SIGN_BIT << 32;
    unsigned count = based(m, in) & 63;
    uint64_t before = kind & SHIFT_DOUBLE ? get_pair(m, in->r1) : (uint64_t)m->r[in->r1] << 32;
    uint64_t after = kind & SHIFT_LEFT ? before << count : before >> count;
    bool lost = false;
    if (kind & SHIFT_ARITHMETIC && kind & SHIFT_LEFT) {
        lost = (int64_t)after >> count != (int64_t)before;
        after = (after & ~sign) | (before & sign);
    } else if (kind & SHIFT_ARITHMETIC) {
        after = (uint64_t)((int64_t)before >> count);
    }

    if (kind & SHIFT_DOUBLE)
        set_pair(m, in->r1, after);
    else
        m->r[in->r1] = (uint32_t)(after >> 32);
    if (kind & SHIFT_ARITHMETIC)
        m->condition =
            kind & SHIFT_DOUBLE ? condition_of_sign((int64_t)after) : (int64_t)after >> 32;
    return UNLIKELY(lost) ? overflow(m) : PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck test_byte(Machine *m, const Instruction *in, Care care, unsigned code)
{
    uint32_t address = based(m, in);
    if (!may_fetch(m, address, 1, care))
        return PROGRAM_PROTECTION;
    uint8_t byte = *bytes_at(m, address);
    if (code == OP_CLI)
        return compared(m, byte, in->immediate);
    uint8_t selected = byte & in->immediate;
    m->condition = selected == in->immediate ? selected * CONDITION_3 : condition_of_bits(selected);
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck change_byte(Machine *m, const Instruction *in, Care care, unsigned code)
{
    uint32_t address = based(m, in);
    if (!may_store(m, address, 1, care))
        return PROGRAM_PROTECTION;
    uint8_t *at = bytes_at(m, address);
    uint8_t old = *at;
    *at = code == OP_NI    ? old & in->immediate
          : code == OP_OI  ? old | in->immediate
          : code == OP_XI  ? old ^ in->immediate
          : code == OP_MVI ? in->immediate
                           : UINT8_MAX;
    if (code != OP_MVI)
        m->condition = condition_of_bits(code == OP_TS ? old >> 7 : *at);
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck under_mask(Machine *m, const Instruction *in, Care care, unsigned code)
{
    unsigned mask = in->r3;
    unsigned count = (mask & 1) + (mask >> 1 & 1) + (mask >> 2 & 1) + (mask >> 3);
    uint32_t address = based(m, in);
    /* With an empty mask, ICM and CLM still try one byte. */
    if (code == OP_STCM ? count && !may_store(m, address, count, care)
                        : !may_fetch(m, address, MAX(count, 1), care))
        return PROGRAM_PROTECTION;

    uint8_t *at = bytes_at(m, address);
    uint32_t field = (uint32_t)(get32(at) & ~(UINT64_C(0xFFFFFFFF) >> 8 * count));
    uint32_t merged = m->r[in->r1];
    for (unsigned place = 32; mask & 15; mask <<= 1) {
        place -= 8;
        if (mask & 8 && code == OP_STCM)
            *at++ = (uint8_t)(merged >> place);
        else if (mask & 8)
            merged = (merged & ~(0xFFU << place)) | (uint32_t)*at++ << place;
    }
    if (code == OP_CLM)
        return compared(m, m->r[in->r1], merged);
    if (code == OP_ICM) {
        m->r[in->r1] = merged;
        m->condition = signed_value(field);
    }
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck swap(Machine *m, const Instruction *in, Care care, unsigned words)
{
    uint32_t address = based(m, in);
    if (address % (4 * words))
        return PROGRAM_SPECIFICATION;
    if (!may_store(m, address, 4 * words, care))
        return PROGRAM_PROTECTION;
    uint8_t *at = bytes_at(m, address);
    bool equal = true;
    for (unsigned i = 0; i < words; i++)
        equal &= get32(at + 4 * i) == m->r[in->r1 + i];
    for (unsigned i = 0; i < words; i++) {
        if (equal)
            put32(at + 4 * i, m->r[in->r3 + i]);
        else
            m->r[in->r1 + i] = get32(at + 4 * i);
    }
    m->condition = condition_of_bits(!equal);
    return PROGRAM_OK;
}

#define REGISTER(operation) operation(m, in->r1, m->r[in->r2])
#define WORD(operation) from_storage(m, in, care, 4, operation)
#define HALFWORD(operation) from_storage(m, in, care, 2, operation)

#define GENERAL_INSTRUCTIONS(ROW)                           \
    ROW(LR, REGISTER(load))                                 \
    ROW(L, WORD(load))                                      \
    ROW(LH, HALFWORD(load))                                 \
    ROW(LA, load(m, in->r1, indexed(m, in)))                \
    ROW(IC, from_storage(m, in, care, 1, insert_character)) \
    ROW(LTR, REGISTER(load_and_test))                       \
    ROW(LCR, REGISTER(load_complement))                     \
    ROW(LPR, REGISTER(load_positive))                       \
    ROW(LNR, REGISTER(load_negative))                       \
    ROW(AR, REGISTER(add))                                  \
    ROW(A, WORD(add))                                       \
    ROW(AH, HALFWORD(add))                                  \
    ROW(SR, REGISTER(subtract))                             \
    ROW(S, WORD(subtract))                                  \
    ROW(SH, HALFWORD(subtract))                             \
    ROW(ALR, REGISTER(add_logical))                         \
    ROW(AL, WORD(add_logical))                              \
    ROW(SLR, REGISTER(subtract_logical))                    \
    ROW(SL, WORD(subtract_logical))                         \
    ROW(MR, REGISTER(multiply))                             \
    ROW(M, WORD(multiply))                                  \
    ROW(MH, HALFWORD(multiply_low))                         \
    ROW(DR, REGISTER(divide))                               \
    ROW(D, WORD(divide))                                    \
    ROW(NR, REGISTER(and_bits))                             \
    ROW(N, WORD(and_bits))                                  \
    ROW(OR, REGISTER(or_bits))                              \
    ROW(O, WORD(or_bits))                                   \
    ROW(XR, REGISTER(xor_bits))                             \
    ROW(X, WORD(xor_bits))                                  \
    ROW(CR, REGISTER(compare))                              \
    ROW(C, WORD(compare))                                   \
    ROW(CH, HALFWORD(compare))                              \
    ROW(CLR, REGISTER(compare_logical))                     \
    ROW(CL, WORD(compare_logical))                          \
    ROW(ST, store(m, in, care, 4))                          \
    ROW(STH, store(m, in, care, 2))                         \
    ROW(STC, store(m, in, care, 1))                         \
    ROW(LM, move_multiple(m, in, care, false))              \
    ROW(STM, move_multiple(m, in, care, true))              \
    ROW(SRL, shift(m, in, OP_SRL))                          \
    ROW(SLL, shift(m, in, OP_SLL))                          \
    ROW(SRA, shift(m, in, OP_SRA))                          \
    ROW(SLA, shift(m, in, OP_SLA))                          \
    ROW(SRDL, shift(m, in, OP_SRDL))                        \
    ROW(SLDL, shift(m, in, OP_SLDL))                        \
    ROW(SRDA, shift(m, in, OP_SRDA))                        \
    ROW(SLDA, shift(m, in, OP_SLDA))                        \
    ROW(TM, test_byte(m, in, care, OP_TM))                  \
    ROW(CLI, test_byte(m, in, care, OP_CLI))                \
    ROW(MVI, change_byte(m, in, care, OP_MVI))              \
    ROW(NI, change_byte(m, in, care, OP_NI))                \
    ROW(OI, change_byte(m, in, care, OP_OI))                \
    ROW(XI, change_byte(m, in, care, OP_XI))                \
    ROW(TS, change_byte(m, in, care, OP_TS))                \
    ROW(ICM, under_mask(m, in, care, OP_ICM))               \
    ROW(CLM, under_mask(m, in, care, OP_CLM))               \
    ROW(STCM, under_mask(m, in, care, OP_STCM))             \
    ROW(CS, swap(m, in, care, 1))                           \
    ROW(CDS, swap(m, in, care, 2))                          \
    ROW(MC, PROGRAM_OK) /* every monitor class is masked off */

GENERAL_INSTRUCTIONS(DEFINE_HANDLER)

void install_general(Handler **handlers)
{
    GENERAL_INSTRUCTIONS(INSTALL_HANDLER)
}
