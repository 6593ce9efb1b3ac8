/*
 * Decimal numbers to binary and to hexadecimal floating point. The arithmetic is exact, so the
 * only rounding is the last: a half goes away from zero.
 */
#include "code/code.h"

enum {
    MOST_DIGITS = 256,
    LIMBS = 96, /* enough for that many digits, at the extremes of exponent and scale */
    LEAST_EXPONENT = -85,
    MOST_EXPONENT = 75,
    EXCESS = 64,
    MOST_CHARACTERISTIC = 127,
    SIGN_BIT = 0x80,
    LONG_DIGITS = 14, /* in the fraction of one doubleword */
    GUARD_BITS = 128,
};

typedef struct {
    uint32_t limbs[LIMBS]; /* the least significant first */
    size_t count;
} Natural;

/* digits x 10^exponent */
typedef struct {
    bool negative;
    Natural digits;
    int32_t exponent;
} Decimal;

static void multiply_add(Natural *n, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;
    for (size_t i = 0; i < n->count; i++) {
        carry += (uint64_t)n->limbs[i] * factor;
        n->limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry && n->count < LIMBS)
        n->limbs[n->count++] = (uint32_t)carry;
}

static void divide(Natural *n, uint32_t divisor)
{
    uint64_t rest = 0;
    for (size_t i = n->count; i-- > 0;) {
        rest = rest << 32 | n->limbs[i];
        n->limbs[i] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
    if (n->count && !n->limbs[n->count - 1])
        n->count--;
}

/* Multiplies by a power of 2 or 10. A negative power rounds down. */
static void scale_by(Natural *n, uint32_t radix, int32_t power)
{
    for (int32_t left = power < 0 ? -power : power; left > 0;) {
        uint32_t factor = 1;
        for (; left > 0 && factor <= UINT32_MAX / radix; left--)
            factor *= radix;
        if (power > 0)
            multiply_add(n, factor, 0);
        else
            divide(n, factor);
    }
}

static int32_t bit_length(const Natural *n)
{
    return n->count ? (int32_t)(32 * n->count) - __builtin_clz(n->limbs[n->count - 1]) : 0;
}

/* Drops the last bit, rounding. */
static void halve(Natural *n)
{
    multiply_add(n, 1, 1);
    divide(n, 2);
}

static void put_bytes(const Natural *n, uint8_t *out, size_t length)
{
    for (size_t i = 0; i < length; i++)
        out[length - 1 - i] = (uint8_t)(i / 4 < n->count ? n->limbs[i / 4] >> 8 * (i % 4) : 0);
}

static bool take_sign(Scanner *in)
{
    return !take(in, '+') && take(in, '-');
}

static bool take_exponent(Assembly *as, Scanner *in, int32_t modifier, int32_t *exponent)
{
    const char *start = in->at;
    int32_t written = 0;
    if (take(in, 'E') || take(in, 'e')) {
        bool negative = take_sign(in);
        if (!is_digit(peek(in)) || take_self_defining(in, &written) != TERM_READ)
            return report(as, MSG_EXPONENT, start);
        written = negative ? -written : written;
    }
    int64_t total = (int64_t)written + modifier;
    if (total < LEAST_EXPONENT || total > MOST_EXPONENT)
        return report(as, MSG_EXPONENT, start);
    *exponent += (int32_t)total;
    return true;
}

static bool read_decimal(Assembly *as, const Constant *constant, Span text, Decimal *number)
{
    Scanner in = scanner_of(text);
    number->negative = take_sign(&in);
    number->digits.count = 0;
    number->exponent = 0;
    size_t digits = 0;
    for (bool after_point = false; in.at < in.end; in.at++) {
        if (*in.at == '.' && !after_point) {
            after_point = true;
        } else if (is_digit(*in.at)) {
            if (++digits > MOST_DIGITS)
                return report(as, MSG_VALUE_TOO_LONG, text.text);
            multiply_add(&number->digits, 10, (uint32_t)(*in.at - '0'));
            number->exponent -= after_point;
        } else if (*in.at != ' ' || !as->options->later_rules) {
            break;
        }
    }
    if (!take_exponent(as, &in, constant->exponent, &number->exponent))
        return false;
    return (digits && in.at == in.end) || report(as, MSG_NUMBER_SYNTAX, in.at);
}

/* Turns the digits into the whole part of the number times 2^bits. */
static Natural *whole_part(Decimal *number, int32_t bits)
{
    Natural *n = &number->digits;
    scale_by(n, 2, MAX(bits, 0));
    scale_by(n, 10, number->exponent);
    scale_by(n, 2, MIN(bits, 0));
    return n;
}

void convert_fixed(Assembly *as, const Constant *constant, Span value, uint32_t bits, uint8_t *out,
                   size_t length)
{
    Decimal number;
    if (!read_decimal(as, constant, value, &number))
        return;
    Natural *n = whole_part(&number, constant->scale + 1);
    halve(n);
    uint64_t magnitude = 0;
    for (size_t i = MIN(n->count, (size_t)2); i-- > 0;)
        magnitude = magnitude << 32 | n->limbs[i];
    uint64_t most = ((uint64_t)1 << (bits - 1)) - !number.negative;
    if (n->count > 2 || magnitude > most)
        report(as, MSG_TRUNCATED, value.text);
    uint64_t stored = number.negative ? 0 - magnitude : magnitude;
    for (size_t i = length; i-- > 0; stored >>= 8)
        out[i] = (uint8_t)stored;
}

/* Leaves a fraction of `digits` hexadecimal digits, `scale` of them leading zeros. */
static int32_t normalize(Decimal *number, int32_t digits, int32_t scale)
{
    int32_t point = GUARD_BITS + 4 * MAX(-number->exponent, 0);
    Natural *n = whole_part(number, point);
    int32_t have = (bit_length(n) + 3) / 4;
    int32_t exponent = have - point / 4 + scale;
    scale_by(n, 2, 4 * (digits - scale - have) + 1);
    halve(n);
    if (bit_length(n) > 4 * digits) {
        divide(n, 16);
        exponent++;
    }
    return exponent;
}

void convert_floating(Assembly *as, const Constant *constant, Span value, uint8_t *out,
                      size_t length)
{
    Decimal number;
    if (!read_decimal(as, constant, value, &number))
        return;
    /* The second doubleword of an extended number starts with a characteristic of its own. */
    bool extended = length > DOUBLEWORD;
    size_t fraction_length = length - 1 - extended;
    uint8_t sign = number.negative ? SIGN_BIT : 0;
    if (!number.digits.count)
        return;
    int32_t digits = 2 * (int32_t)fraction_length;
    int32_t characteristic = EXCESS + normalize(&number, digits, constant->scale);
    if (characteristic < 0 || characteristic > MOST_CHARACTERISTIC) {
        report(as, MSG_CHARACTERISTIC, value.text);
        return;
    }
    if (constant->scale >= digits)
        report(as, MSG_PRECISION_LOST, value.text);
    out[0] = (uint8_t)(sign | characteristic);
    put_bytes(&number.digits, out + 1, fraction_length);
    if (extended) {
        memmove(out + DOUBLEWORD + 1, out + DOUBLEWORD, length - DOUBLEWORD - 1);
        out[DOUBLEWORD] = (uint8_t)(sign | ((characteristic - LONG_DIGITS) & MOST_CHARACTERISTIC));
    }
}
