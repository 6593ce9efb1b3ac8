/*
 * Hexadecimal floating point. A number is a sign, a characteristic (the power of 16, plus 64) and
 * a fraction of 6, 14 or 28 hexadecimal digits. Results are truncated, never rounded.
 *
 * One set of routines serves the three precisions. They are expanded for each instruction, and the
 * compiler drops the low half of the fraction wherever that is known to be zero.
 */
#include "cpu/machine.h"

#include "base/bytes.h"
#include "cpu/packed.h"

typedef enum { SHORT = 6, LONG = 14, EXTENDED = 28 } Precision;

enum { BIAS = 64, CHARACTERISTIC_MASK = 0x7F, FRACTION_BITS = 56 };
#define SIGN (UINT64_C(1) << 63)
#define FRACTION ((UINT64_C(1) << FRACTION_BITS) - 1)
#define LOW_WORD UINT64_C(0xFFFFFFFF)

typedef struct {
    Wide fraction; /* begins at the second digit; the first is room for a carry */
    int characteristic;
    bool negative;
} Float;

/* The first `digits` digits of a fraction, and its carry. */
ALWAYS_INLINE Wide truncated(Wide fraction, unsigned digits)
{
    unsigned dropped = 128 - 4 * (digits + 1);
    return fraction >> dropped << dropped;
}

ALWAYS_INLINE Float from_image(uint64_t image, Precision precision)
{
    return (Float){truncated(wide_of((image & FRACTION) << 4, 0), precision),
                   (int)(image >> FRACTION_BITS & CHARACTERISTIC_MASK), image >> 63};
}

ALWAYS_INLINE Float from_register(const Machine *m, unsigned number, Precision precision)
{
    Float value = from_image(m->cpu.fpr[number / 2], precision);
    if (precision == EXTENDED)
        value.fraction |= (Wide)(m->cpu.fpr[number / 2 + 1] & FRACTION) << 12;
    return value;
}

ALWAYS_INLINE uint64_t image_of(bool negative, int characteristic, Wide fraction)
{
    return (negative ? SIGN : 0) |
           ((uint64_t)characteristic & CHARACTERISTIC_MASK) << FRACTION_BITS |
           ((uint64_t)fraction & FRACTION);
}

ALWAYS_INLINE void set_image(Machine *m, unsigned number, Precision precision, uint64_t image)
{
    uint64_t *reg = &m->cpu.fpr[number / 2];
    *reg = precision == SHORT ? (image & ~LOW_WORD) | (*reg & LOW_WORD) : image;
}

/* The low half of an extended result repeats the sign, with a characteristic 14 less. */
ALWAYS_INLINE void to_register(Machine *m, unsigned number, Precision precision, Float value)
{
    uint64_t high = image_of(value.negative, value.characteristic, value.fraction >> 68);
    set_image(m, number, precision, high);
    if (precision == EXTENDED) {
        uint64_t low = image_of(value.negative, value.characteristic - LONG, value.fraction >> 12);
        m->cpu.fpr[number / 2 + 1] = high || low & FRACTION ? low : 0;
    }
}

ALWAYS_INLINE Condition condition_of_float(Float value)
{
    return !value.fraction ? 0 : value.negative ? -1 : 1;
}

/* The fraction is not zero, has no carry, and has at most `digits` digits. */
ALWAYS_INLINE Float normalized(Float value, unsigned digits)
{
    uint64_t high = (uint64_t)(value.fraction >> 64);
    int zeros = digits < 16 || high ? __builtin_clzll(high)
                                    : 64 + __builtin_clzll((uint64_t)value.fraction);
    int places = zeros / 4 - 1;
    value.fraction = digits < 16 ? wide_of(high << 4 * places, 0) : value.fraction << 4 * places;
    value.characteristic -= places;
    return value;
}

ALWAYS_INLINE Float without_carry(Float value)
{
    if (value.fraction >> 124) {
        value.fraction >>= 4;
        value.characteristic++;
    }
    return value;
}

/* A characteristic that is out of range wraps round, or on a masked underflow gives a true zero. */
ALWAYS_INLINE ProgramCheck check_range(const Machine *m, Float *value)
{
    if (UNLIKELY(value->characteristic > CHARACTERISTIC_MASK))
        return PROGRAM_EXPONENT_OVERFLOW;
    if (UNLIKELY(value->characteristic < 0)) {
        if (m->cpu.psw.program_mask & MASK_EXPONENT_UNDERFLOW)
            return PROGRAM_EXPONENT_UNDERFLOW;
        *value = (Float){0};
    }
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck deliver(Machine *m, unsigned r1, Precision precision, Float value)
{
    ProgramCheck check = check_range(m, &value);
    to_register(m, r1, precision, value);
    return check;
}

/* The operand with the smaller characteristic is shifted right, and keeps one guard digit. */
ALWAYS_INLINE Float intermediate_sum(Float a, Float b, Precision precision)
{
    Float large = a.characteristic < b.characteristic ? b : a;
    Float small = a.characteristic < b.characteristic ? a : b;
    unsigned places = (unsigned)(large.characteristic - small.characteristic);
    Wide addend = places > precision ? 0 : truncated(small.fraction >> 4 * places, precision + 1);
    if (a.negative == b.negative)
        large.fraction += addend;
    else if (large.fraction >= addend)
        large.fraction -= addend;
    else
        large = (Float){addend - large.fraction, large.characteristic, small.negative};
    return large;
}

ALWAYS_INLINE Float negated(Float value)
{
    value.negative = !value.negative;
    return value;
}

ALWAYS_INLINE ProgramCheck add_floats(Machine *m, unsigned r1, Float b, Precision precision,
                                      bool normalizing)
{
    Float sum = without_carry(intermediate_sum(from_register(m, r1, precision), b, precision));
    if (normalizing && sum.fraction)
        sum = normalized(sum, precision + 1);
    sum.fraction = truncated(sum.fraction, precision);

    ProgramCheck check;
    if (sum.fraction) {
        check = check_range(m, &sum);
    } else {
        check = if_unmasked(m, MASK_SIGNIFICANCE, PROGRAM_SIGNIFICANCE);
        sum = (Float){.characteristic = check ? sum.characteristic : 0};
    }
    to_register(m, r1, precision, sum);
    m->condition = condition_of_float(sum);
    return check;
}

/* What is done with register R1 and the value of the second operand. */
typedef ProgramCheck Operation(Machine *m, unsigned r1, Float b, Precision precision);

ALWAYS_INLINE ProgramCheck load(Machine *m, unsigned r1, Float b, Precision precision)
{
    to_register(m, r1, precision, b);
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck load_signed(Machine *m, unsigned r1, Float b, Precision precision,
                                       bool negative)
{
    b.negative = negative;
    m->condition = condition_of_float(b);
    return load(m, r1, b, precision);
}

#define OPERATION(name, result)                                                            \
    ALWAYS_INLINE ProgramCheck name(Machine *m, unsigned r1, Float b, Precision precision) \
    {                                                                                      \
        return result;                                                                     \
    }

OPERATION(load_and_test, load_signed(m, r1, b, precision, b.negative))
OPERATION(load_complement, load_signed(m, r1, b, precision, !b.negative))
OPERATION(load_positive, load_signed(m, r1, b, precision, false))
OPERATION(load_negative, load_signed(m, r1, b, precision, true))
OPERATION(add, add_floats(m, r1, b, precision, true))
OPERATION(subtract, add_floats(m, r1, negated(b), precision, true))
OPERATION(add_unnormalized, add_floats(m, r1, b, precision, false))
OPERATION(subtract_unnormalized, add_floats(m, r1, negated(b), precision, false))

ALWAYS_INLINE ProgramCheck compare(Machine *m, unsigned r1, Float b, Precision precision)
{
    Float a = from_register(m, r1, precision);
    m->condition = condition_of_float(intermediate_sum(a, negated(b), precision));
    return PROGRAM_OK;
}

/* The first 30 digits of the product of two fractions. */
ALWAYS_INLINE Wide fraction_product(Wide a, Wide b)
{
    uint64_t a_high = (uint64_t)(a >> 64), b_high = (uint64_t)(b >> 64);
    Wide lowest = (Wide)(uint64_t)a * (uint64_t)b;
    Wide middle = (Wide)a_high * (uint64_t)b + (Wide)b_high * (uint64_t)a + (lowest >> 64);
    return ((Wide)a_high * b_high + (middle >> 64)) << 4;
}

ALWAYS_INLINE ProgramCheck multiply_into(Machine *m, unsigned r1, Float b, Precision precision,
                                         Precision result)
{
    Float a = from_register(m, r1, precision);
    if (!a.fraction || !b.fraction)
        return load(m, r1, (Float){0}, result);
    a = normalized(a, precision);
    b = normalized(b, precision);
    Float product = {truncated(fraction_product(a.fraction, b.fraction), result + 1),
                     a.characteristic + b.characteristic - BIAS, a.negative != b.negative};
    return deliver(m, r1, result, normalized(product, result + 1));
}

OPERATION(multiply, multiply_into(m, r1, b, precision, precision))
OPERATION(multiply_wider, multiply_into(m, r1, b, precision, precision == SHORT ? LONG : EXTENDED))

ALWAYS_INLINE ProgramCheck divide(Machine *m, unsigned r1, Float b, Precision precision)
{
    Float a = from_register(m, r1, precision);
    if (!b.fraction)
        return PROGRAM_FLOAT_DIVIDE;
    if (!a.fraction)
        return load(m, r1, (Float){0}, precision);
    a = normalized(a, precision);
    b = normalized(b, precision);
    uint64_t digits = (uint64_t)((a.fraction >> 4) / (uint64_t)(b.fraction >> 64));
    Float quotient = {wide_of(digits, 0), a.characteristic - b.characteristic + BIAS,
                      a.negative != b.negative};
    return deliver(m, r1, precision, without_carry(quotient));
}

ALWAYS_INLINE ProgramCheck halve(Machine *m, unsigned r1, Float b, Precision precision)
{
    b.fraction >>= 1;
    return deliver(m, r1, precision, b.fraction ? normalized(b, precision + 1) : (Float){0});
}

ALWAYS_INLINE ProgramCheck load_rounded(Machine *m, unsigned r1, Float b, Precision precision)
{
    Precision result = precision == LONG ? SHORT : LONG;
    b.fraction += (Wide)1 << (123 - 4 * result);
    return deliver(m, r1, result, without_carry(b));
}

ALWAYS_INLINE unsigned size_of(Precision precision)
{
    return precision == SHORT ? 4 : 8;
}

ALWAYS_INLINE ProgramCheck from_storage(Machine *m, const Instruction *in, Care care,
                                        Precision precision, Operation *operation)
{
    uint32_t address = indexed(m, in);
    if (!may_fetch(m, address, size_of(precision), care))
        return PROGRAM_PROTECTION;
    const uint8_t *at = bytes_at(m, address);
    uint64_t image = precision == SHORT ? (uint64_t)get32(at) << 32 : get64(at);
    if (operation != load)
        return operation(m, in->r1, from_image(image, precision), precision);
    set_image(m, in->r1, precision, image);
    return PROGRAM_OK;
}

ALWAYS_INLINE ProgramCheck store(Machine *m, const Instruction *in, Care care, Precision precision)
{
    uint32_t address = indexed(m, in);
    if (!may_store(m, address, size_of(precision), care))
        return PROGRAM_PROTECTION;
    if (precision == SHORT)
        put32(bytes_at(m, address), m->cpu.fpr[in->r1 / 2] >> 32);
    else
        put64(bytes_at(m, address), m->cpu.fpr[in->r1 / 2]);
    return PROGRAM_OK;
}

#define REGISTER(precision, operation) \
    operation(m, in->r1, from_register(m, in->r2, precision), precision)
#define STORAGE(precision, operation) from_storage(m, in, care, precision, operation)

#define FLOAT_INSTRUCTIONS(ROW)                      \
    ROW(LER, REGISTER(SHORT, load))                  \
    ROW(LE, STORAGE(SHORT, load))                    \
    ROW(LDR, REGISTER(LONG, load))                   \
    ROW(LD, STORAGE(LONG, load))                     \
    ROW(STE, store(m, in, care, SHORT))              \
    ROW(STD, store(m, in, care, LONG))               \
    ROW(LTER, REGISTER(SHORT, load_and_test))        \
    ROW(LTDR, REGISTER(LONG, load_and_test))         \
    ROW(LCER, REGISTER(SHORT, load_complement))      \
    ROW(LCDR, REGISTER(LONG, load_complement))       \
    ROW(LPER, REGISTER(SHORT, load_positive))        \
    ROW(LPDR, REGISTER(LONG, load_positive))         \
    ROW(LNER, REGISTER(SHORT, load_negative))        \
    ROW(LNDR, REGISTER(LONG, load_negative))         \
    ROW(LRER, REGISTER(LONG, load_rounded))          \
    ROW(LRDR, REGISTER(EXTENDED, load_rounded))      \
    ROW(AER, REGISTER(SHORT, add))                   \
    ROW(AE, STORAGE(SHORT, add))                     \
    ROW(ADR, REGISTER(LONG, add))                    \
    ROW(AD, STORAGE(LONG, add))                      \
    ROW(AXR, REGISTER(EXTENDED, add))                \
    ROW(SER, REGISTER(SHORT, subtract))              \
    ROW(SE, STORAGE(SHORT, subtract))                \
    ROW(SDR, REGISTER(LONG, subtract))               \
    ROW(SD, STORAGE(LONG, subtract))                 \
    ROW(SXR, REGISTER(EXTENDED, subtract))           \
    ROW(AUR, REGISTER(SHORT, add_unnormalized))      \
    ROW(AU, STORAGE(SHORT, add_unnormalized))        \
    ROW(AWR, REGISTER(LONG, add_unnormalized))       \
    ROW(AW, STORAGE(LONG, add_unnormalized))         \
    ROW(SUR, REGISTER(SHORT, subtract_unnormalized)) \
    ROW(SU, STORAGE(SHORT, subtract_unnormalized))   \
    ROW(SWR, REGISTER(LONG, subtract_unnormalized))  \
    ROW(SW, STORAGE(LONG, subtract_unnormalized))    \
    ROW(CER, REGISTER(SHORT, compare))               \
    ROW(CE, STORAGE(SHORT, compare))                 \
    ROW(CDR, REGISTER(LONG, compare))                \
    ROW(CD, STORAGE(LONG, compare))                  \
    ROW(MER, REGISTER(SHORT, multiply_wider))        \
    ROW(ME, STORAGE(SHORT, multiply_wider))          \
    ROW(MXDR, REGISTER(LONG, multiply_wider))        \
    ROW(MXD, STORAGE(LONG, multiply_wider))          \
    ROW(MDR, REGISTER(LONG, multiply))               \
    ROW(MD, STORAGE(LONG, multiply))                 \
    ROW(MXR, REGISTER(EXTENDED, multiply))           \
    ROW(DER, REGISTER(SHORT, divide))                \
    ROW(DE, STORAGE(SHORT, divide))                  \
    ROW(DDR, REGISTER(LONG, divide))                 \
    ROW(DD, STORAGE(LONG, divide))                   \
    ROW(HER, REGISTER(SHORT, halve))                 \
    ROW(HDR, REGISTER(LONG, halve))

FLOAT_INSTRUCTIONS(DEFINE_HANDLER)

void install_float(Handler **handlers)
{
    FLOAT_INSTRUCTIONS(INSTALL_HANDLER)
}
