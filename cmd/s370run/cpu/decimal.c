/* The decimal instructions, but for editing. */
#include "cpu/decimal.h"

#include "base/bytes.h"
#include "cpu/packed.h"

typedef struct {
    Wide digits;
    bool negative;
} Decimal;

ALWAYS_INLINE unsigned length1(unsigned lengths)
{
    return (lengths >> 4) + 1;
}

ALWAYS_INLINE unsigned length2(unsigned lengths)
{
    return (lengths & 15) + 1;
}

/* False if a digit or the sign is invalid. */
ALWAYS_INLINE bool load_packed(const uint8_t *field, unsigned length, Decimal *number)
{
    uint64_t high = length > 8 ? get64(field) >> 8 * (16 - length) : 0;
    uint64_t low = length > 8 ? get64(field + length - 8) : get64(field) >> 8 * (8 - length);
    unsigned sign = low & 15;
    *number = (Decimal){wide_of(high, low) >> 4, MINUS_SIGNS >> sign & 1};
    return sign >= SIGN_LOWEST && digits_are_valid(low >> 4) && digits_are_valid(high);
}

/* Digits that do not fit are dropped. */
ALWAYS_INLINE void store_packed(uint8_t *field, unsigned length, Decimal number)
{
    Wide image = number.digits << 4 | (number.negative ? SIGN_MINUS : SIGN_PLUS);
    if (length >= 8) {
        put64(field, (uint64_t)(image >> 8 * (length - 8)));
        put64(field + length - 8, (uint64_t)image);
    } else if (length >= 4) {
        put32(field, (uint64_t)image >> 8 * (length - 4));
        put32(field + length - 4, (uint64_t)image);
    } else {
        for (unsigned i = 0; i < length; i++)
            field[length - 1 - i] = (uint8_t)((uint64_t)image >> 8 * i);
    }
}

ALWAYS_INLINE bool fits(Wide digits, unsigned length)
{
    return !(digits >> (8 * length - 4));
}

/* A result of zero is positive, unless it is zero only because digits were `lost`. */
ALWAYS_INLINE ProgramCheck store_result(Machine *m, uint8_t *field, unsigned length, Decimal result,
                                        bool lost)
{
    lost |= !fits(result.digits, length);
    result.negative &= result.digits || lost;
    store_packed(field, length, result);
    m->condition = lost ? CONDITION_3 : result.negative ? -1 : result.digits != 0;
    return lost ? if_unmasked(m, MASK_DECIMAL_OVERFLOW, PROGRAM_DECIMAL_OVERFLOW) : PROGRAM_OK;
}

ALWAYS_INLINE bool load_both(const uint8_t *first, const uint8_t *second, unsigned lengths,
                             Decimal *a, Decimal *b)
{
    return load_packed(first, length1(lengths), a) && load_packed(second, length2(lengths), b);
}

ALWAYS_INLINE ProgramCheck add_signed(Machine *m, uint8_t *first, const uint8_t *second,
                                      unsigned lengths, bool subtracting)
{
    Decimal a, b;
    if (!load_both(first, second, lengths, &a, &b))
        return PROGRAM_DATA;
    b.negative ^= subtracting;
    if (a.negative == b.negative)
        a.digits = digits_add(a.digits, b.digits);
    else if (a.digits >= b.digits)
        a.digits = digits_subtract(a.digits, b.digits);
    else
        a = (Decimal){digits_subtract(b.digits, a.digits), b.negative};
    return store_result(m, first, length1(lengths), a, false);
}

ProgramCheck decimal_add(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    return add_signed(m, first, second, lengths, false);
}

ProgramCheck decimal_subtract(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    return add_signed(m, first, second, lengths, true);
}

ProgramCheck decimal_zero_and_add(Machine *m, uint8_t *first, const uint8_t *second,
                                  unsigned lengths)
{
    Decimal number;
    if (!load_packed(second, length2(lengths), &number))
        return PROGRAM_DATA;
    return store_result(m, first, length1(lengths), number, false);
}

ProgramCheck decimal_compare(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    Decimal a, b;
    if (!load_both(first, second, lengths, &a, &b))
        return PROGRAM_DATA;
    int order = a.negative == b.negative ? (a.digits > b.digits) - (a.digits < b.digits)
                                         : a.digits || b.digits;
    m->condition = a.negative ? -order : order;
    return PROGRAM_OK;
}

ProgramCheck decimal_multiply(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    (void)m;
    Decimal a, b;
    if (!load_both(first, second, lengths, &a, &b) ||
        !fits(a.digits, length1(lengths) - length2(lengths)))
        return PROGRAM_DATA;
    Wide product = binary_of_digits(a.digits) * binary_of_16_digits((uint64_t)b.digits);
    store_packed(first, length1(lengths), (Decimal){digits_of(product), a.negative != b.negative});
    return PROGRAM_OK;
}

ProgramCheck decimal_divide(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    (void)m;
    Decimal a, b;
    if (!load_both(first, second, lengths, &a, &b))
        return PROGRAM_DATA;
    unsigned quotient_length = length1(lengths) - length2(lengths);
    if (a.digits >> (8 * quotient_length - 4) >= b.digits)
        return PROGRAM_DECIMAL_DIVIDE;

    Wide dividend = binary_of_digits(a.digits);
    uint64_t divisor = binary_of_16_digits((uint64_t)b.digits);
    Wide quotient = dividend >> 64 ? dividend / divisor : (uint64_t)dividend / divisor;
    uint64_t remainder = (uint64_t)(dividend - quotient * divisor);
    store_packed(first, quotient_length, (Decimal){digits_of(quotient), a.negative != b.negative});
    store_packed(first + quotient_length, length2(lengths),
                 (Decimal){digits_of_16(remainder), a.negative});
    return PROGRAM_OK;
}

/* The next three work from right to left a byte at a time, which settles what overlap does. */

ALWAYS_INLINE uint8_t swap_halves(uint8_t byte)
{
    return (uint8_t)(byte << 4 | byte >> 4);
}

ProgramCheck decimal_pack(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    (void)m;
    unsigned to = length1(lengths) - 1, from = length2(lengths) - 1;
    first[to] = swap_halves(second[from]);
    while (to > 0) {
        unsigned right = from > 0 ? second[--from] & 15U : 0;
        unsigned left = from > 0 ? second[--from] & 15U : 0;
        first[--to] = (uint8_t)(left << 4 | right);
    }
    return PROGRAM_OK;
}

ProgramCheck decimal_unpack(Machine *m, uint8_t *first, const uint8_t *second, unsigned lengths)
{
    (void)m;
    const uint8_t zone = 0xF0;
    unsigned to = length1(lengths) - 1, from = length2(lengths) - 1;
    first[to] = swap_halves(second[from]);
    while (to > 0) {
        uint8_t pair = from > 0 ? second[--from] : 0;
        first[--to] = zone | pair;
        if (to > 0)
            first[--to] = zone | pair >> 4;
    }
    return PROGRAM_OK;
}

ProgramCheck decimal_move_with_offset(Machine *m, uint8_t *first, const uint8_t *second,
                                      unsigned lengths)
{
    (void)m;
    unsigned to = length1(lengths), from = length2(lengths);
    unsigned carried = first[to - 1] & 15U;
    while (to > 0) {
        unsigned byte = from > 0 ? second[--from] : 0;
        first[--to] = (uint8_t)(byte << 4 | carried);
        carried = byte >> 4;
    }
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck two_fields(Machine *m, const Instruction *in,
                                      DecimalOperation *operation)
{
    uint32_t first = based(m, in), second = based2(m, in);
    if (!may_fetch(m, second, second_length(in), CAREFUL) ||
        (operation == decimal_compare ? !may_fetch(m, first, first_length(in), CAREFUL)
                                      : !may_store(m, first, first_length(in), CAREFUL)))
        return PROGRAM_PROTECTION;
    return operation(m, bytes_at(m, first), bytes_at(m, second), in->immediate);
}

/* The amount is six bits with a sign: 32 to 63 shift right, by 32 to 1. */
static ProgramCheck shift_and_round(Machine *m, const Instruction *in)
{
    uint32_t address = based(m, in);
    unsigned length = first_length(in), rounding = in->immediate & 15U;
    unsigned amount = based2(m, in) & 63;
    Decimal number;
    if (!may_store(m, address, length, CAREFUL))
        return PROGRAM_PROTECTION;
    if (!load_packed(bytes_at(m, address), length, &number) || rounding > 9)
        return PROGRAM_DATA;

    bool lost = false;
    if (amount < 32) {
        lost = number.digits << 4 * amount >> 4 * amount != number.digits;
        number.digits <<= 4 * amount;
    } else {
        number.digits = digits_add(number.digits >> 4 * (63 - amount), rounding) >> 4;
    }
    return store_result(m, bytes_at(m, address), length, number, lost);
}

static ProgramCheck convert_to_binary(Machine *m, const Instruction *in)
{
    uint32_t address = indexed(m, in);
    Decimal number;
    if (!may_fetch(m, address, 8, CAREFUL))
        return PROGRAM_PROTECTION;
    if (!load_packed(bytes_at(m, address), 8, &number))
        return PROGRAM_DATA;
    int64_t value = (int64_t)binary_of_16_digits((uint64_t)number.digits);
    if (number.negative)
        value = -value;
    m->r[in->r1] = (uint32_t)value;
    return value == (int32_t)value ? PROGRAM_OK : PROGRAM_FIXED_DIVIDE;
}

static ProgramCheck convert_to_decimal(Machine *m, const Instruction *in)
{
    uint32_t address = indexed(m, in);
    if (!may_store(m, address, 8, CAREFUL))
        return PROGRAM_PROTECTION;
    int64_t value = (int32_t)m->r[in->r1];
    store_packed(bytes_at(m, address), 8,
                 (Decimal){digits_of_16((uint64_t)(value < 0 ? -value : value)), value < 0});
    return PROGRAM_OK;
}

#define DECIMAL_INSTRUCTIONS(ROW)                         \
    ROW(ZAP, two_fields(m, in, decimal_zero_and_add))     \
    ROW(AP, two_fields(m, in, decimal_add))               \
    ROW(SP, two_fields(m, in, decimal_subtract))          \
    ROW(CP, two_fields(m, in, decimal_compare))           \
    ROW(MP, two_fields(m, in, decimal_multiply))          \
    ROW(DP, two_fields(m, in, decimal_divide))            \
    ROW(PACK, two_fields(m, in, decimal_pack))            \
    ROW(UNPK, two_fields(m, in, decimal_unpack))          \
    ROW(MVO, two_fields(m, in, decimal_move_with_offset)) \
    ROW(SRP, shift_and_round(m, in))                      \
    ROW(CVB, convert_to_binary(m, in))                    \
    ROW(CVD, convert_to_decimal(m, in))                   \
    ROW(ED, decimal_edit(m, in, false))                   \
    ROW(EDMK, decimal_edit(m, in, true))

DECIMAL_INSTRUCTIONS(DEFINE_CAREFUL_HANDLER)

void install_decimal(Handler **handlers)
{
    DECIMAL_INSTRUCTIONS(INSTALL_HANDLER)
}
