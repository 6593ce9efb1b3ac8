/*
 * The instructions that move, combine, compare and translate strings of bytes. Each gives the
 * result of working from left to right a byte at a time, however its operands overlap.
 */
#include "cpu/machine.h"

#include "base/memory.h"
#include "cpu/strings.h"

#include <string.h>

ALWAYS_INLINE ProgramCheck combine(Machine *m, const Instruction *in, StringOperation *operation,
                                   bool sets_condition)
{
    uint32_t first = based(m, in), second = based2(m, in);
    unsigned length = in->immediate + 1U;
    if (!may_fetch(m, second, length, CAREFUL) || !may_store(m, first, length, CAREFUL))
        return PROGRAM_PROTECTION;
    Condition condition = operation(bytes_at(m, first), bytes_at(m, second), length);
    if (sets_condition)
        m->condition = condition;
    return PROGRAM_OK;
}

/* The second operand's address is that of its last byte. */
static ProgramCheck move_inverse(Machine *m, const Instruction *in)
{
    unsigned length = in->immediate + 1U;
    uint32_t first = based(m, in), second = (based2(m, in) - in->immediate) & ADDRESS_MASK;
    if (!may_fetch(m, second, length, CAREFUL) || !may_store(m, first, length, CAREFUL))
        return PROGRAM_PROTECTION;
    for (unsigned i = 0; i < length; i++)
        *bytes_at(m, first + i) = *bytes_at(m, second + length - 1 - i);
    return PROGRAM_OK;
}

/* For an operand of which only the bytes that are used need be accessible. */
static bool fetch_byte(Machine *m, uint32_t address, uint8_t *byte)
{
    address &= ADDRESS_MASK;
    *byte = *bytes_at(m, address);
    return may_fetch(m, address, 1, CAREFUL);
}

static ProgramCheck compare_strings(Machine *m, const Instruction *in)
{
    uint32_t first = based(m, in), second = based2(m, in);
    unsigned length = in->immediate + 1U;
    if (may_fetch(m, first, length, CAREFUL) && may_fetch(m, second, length, CAREFUL)) {
        m->condition = memcmp(bytes_at(m, first), bytes_at(m, second), length);
        return PROGRAM_OK;
    }
    uint8_t left = 0, right = 0;
    for (unsigned i = 0; i < length && left == right; i++)
        if (!fetch_byte(m, first + i, &left) || !fetch_byte(m, second + i, &right))
            return PROGRAM_PROTECTION;
    m->condition = left - right;
    return PROGRAM_OK;
}

static ProgramCheck translate(Machine *m, const Instruction *in)
{
    uint32_t first = based(m, in), table = based2(m, in);
    unsigned length = in->immediate + 1U;
    if (!may_store(m, first, length, CAREFUL))
        return PROGRAM_PROTECTION;
    uint8_t *text = bytes_at(m, first);
    if (may_fetch(m, table, TABLE_SIZE, CAREFUL)) {
        string_translate(text, bytes_at(m, table), length);
        return PROGRAM_OK;
    }
    uint8_t unused;
    for (unsigned i = 0; i < length; i++)
        if (!fetch_byte(m, table + text[i], &unused))
            return PROGRAM_PROTECTION;
    for (unsigned i = 0; i < length; i++)
        text[i] = *bytes_at(m, (table + text[i]) & ADDRESS_MASK);
    return PROGRAM_OK;
}

static ProgramCheck translate_and_test(Machine *m, const Instruction *in)
{
    uint32_t first = based(m, in), table = based2(m, in);
    unsigned length = in->immediate + 1U;
    unsigned i = 0;
    if (may_fetch(m, first, length, CAREFUL) && may_fetch(m, table, TABLE_SIZE, CAREFUL))
        i = string_scan(bytes_at(m, first), bytes_at(m, table), length);
    for (; i < length; i++) {
        uint8_t argument, function;
        if (!fetch_byte(m, first + i, &argument) || !fetch_byte(m, table + argument, &function))
            return PROGRAM_PROTECTION;
        if (function) {
            m->r[1] = (m->r[1] & ~(uint32_t)ADDRESS_MASK) | ((first + i) & ADDRESS_MASK);
            m->r[2] = (m->r[2] & ~0xFFU) | function;
            m->condition = condition_of(i == length - 1 ? 2 : 1);
            return PROGRAM_OK;
        }
    }
    m->condition = 0;
    return PROGRAM_OK;
}

/* An operand of MVCL or CLCL, which a pair of registers describes. */
typedef struct {
    uint32_t address, length;
} LongOperand;

static LongOperand long_operand(const Machine *m, unsigned even)
{
    return (LongOperand){m->r[even] & ADDRESS_MASK, m->r[even + 1] & ADDRESS_MASK};
}

static void update_registers(Machine *m, unsigned even, LongOperand operand)
{
    m->r[even] = operand.address;
    m->r[even + 1] = (m->r[even + 1] & ~(uint32_t)ADDRESS_MASK) | operand.length;
}

/* The most of `limit` bytes that lies in one page. An exhausted operand pads without limit. */
static uint32_t in_one_page(LongOperand operand, uint32_t limit)
{
    if (!operand.length)
        return limit;
    return MIN(MIN(operand.length, limit), STORAGE_PAGE - operand.address % STORAGE_PAGE);
}

static void advance(LongOperand *operand, uint32_t count)
{
    if (operand->length) {
        operand->address = (operand->address + count) & ADDRESS_MASK;
        operand->length -= count;
    }
}

static bool may_fetch_part(Machine *m, LongOperand operand)
{
    return !operand.length || may_fetch(m, operand.address, 1, CAREFUL);
}

static ProgramCheck move_long(Machine *m, const Instruction *in)
{
    LongOperand to = long_operand(m, in->r1), from = long_operand(m, in->r2);
    uint8_t pad = (uint8_t)(m->r[in->r2 + 1] >> 24);
    Condition condition = (Condition)to.length - from.length;
    ProgramCheck check = PROGRAM_OK;
    uint32_t distance = (to.address - from.address) & ADDRESS_MASK;
    if (distance > 0 && distance < MIN(to.length, from.length))
        condition = CONDITION_3;

    while (to.length && condition != CONDITION_3) {
        uint32_t count = in_one_page(from, in_one_page(to, STORAGE_PAGE));
        uint8_t *target = bytes_at(m, to.address);
        if (!may_fetch_part(m, from) ||
            (!may_store_at_once(&m->storage, to.address, count) &&
             !storage_edit(&m->storage, to.address, count, m->cpu.psw.key))) {
            check = PROGRAM_PROTECTION;
            break;
        }
        if (from.length)
            memmove(target, bytes_at(m, from.address), count);
        else
            memset(target, pad, count);
        advance(&to, count);
        advance(&from, count);
    }
    update_registers(m, in->r1, to);
    update_registers(m, in->r2, from);
    m->condition = condition;
    return check;
}

static ProgramCheck compare_long(Machine *m, const Instruction *in)
{
    LongOperand left = long_operand(m, in->r1), right = long_operand(m, in->r2);
    uint8_t pad = (uint8_t)(m->r[in->r2 + 1] >> 24);
    ProgramCheck check = PROGRAM_OK;
    int difference = 0;
    while (!difference && (left.length || right.length)) {
        if (!may_fetch_part(m, left) || !may_fetch_part(m, right)) {
            check = PROGRAM_PROTECTION;
            break;
        }
        uint32_t count = in_one_page(left, in_one_page(right, STORAGE_PAGE));
        const uint8_t *a = bytes_at(m, left.address), *b = bytes_at(m, right.address);
        uint32_t same = left.length && right.length && !memcmp(a, b, count) ? count : 0;
        while (same < count && !difference) {
            difference = (left.length ? a[same] : pad) - (right.length ? b[same] : pad);
            same += !difference;
        }
        advance(&left, same);
        advance(&right, same);
    }
    update_registers(m, in->r1, left);
    update_registers(m, in->r2, right);
    m->condition = difference;
    return check;
}

#define CHARACTER_INSTRUCTIONS(ROW)                       \
    ROW(MVC, combine(m, in, string_move, false))          \
    ROW(MVN, combine(m, in, string_move_numerics, false)) \
    ROW(MVZ, combine(m, in, string_move_zones, false))    \
    ROW(NC, combine(m, in, string_and, true))             \
    ROW(OC, combine(m, in, string_or, true))              \
    ROW(XC, combine(m, in, string_xor, true))             \
    ROW(MVCIN, move_inverse(m, in))                       \
    ROW(CLC, compare_strings(m, in))                      \
    ROW(TR, translate(m, in))                             \
    ROW(TRT, translate_and_test(m, in))                   \
    ROW(MVCL, move_long(m, in))                           \
    ROW(CLCL, compare_long(m, in))

CHARACTER_INSTRUCTIONS(DEFINE_CAREFUL_HANDLER)

void install_characters(Handler **handlers)
{
    CHARACTER_INSTRUCTIONS(INSTALL_HANDLER)
}
