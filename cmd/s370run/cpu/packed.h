/*
 * Arithmetic on decimal digits held four bits each in host integers, a whole word at a time.
 * These are the digits alone: a packed field's sign has been shifted off.
 */
#ifndef CPU_PACKED_H
#define CPU_PACKED_H

#include <stdbool.h>
#include <stdint.h>

__extension__ typedef unsigned __int128 Wide;

#define EACH_DIGIT(digit) (UINT64_MAX / 15 * (digit))
#define TEN_TO_THE_16 UINT64_C(10000000000000000)

enum { SIGN_LOWEST = 0xA, SIGN_PLUS = 0xC, SIGN_MINUS = 0xD };
/* A bit for each code that means minus. */
enum { MINUS_SIGNS = 1 << 0xB | 1 << 0xD };

static inline Wide wide_of(uint64_t high, uint64_t low)
{
    return (Wide)high << 64 | low;
}

/* A digit above 9 has its top bit on, and one of the next two. */
static inline bool digits_are_valid(uint64_t digits)
{
    return !(digits & (digits << 1 | digits << 2) & EACH_DIGIT(8));
}

/* Given a binary sum or difference, takes 6 from each digit whose bit 0 is on in `marks`. */
static inline Wide less_sixes(Wide digits, Wide marks)
{
    return digits - (marks & wide_of(EACH_DIGIT(1), EACH_DIGIT(1))) * 6;
}

/* With 6 added to each digit, binary carries fall where decimal ones do. At most 31 digits each. */
static inline Wide digits_add(Wide a, Wide b)
{
    Wide biased = a + wide_of(EACH_DIGIT(6), EACH_DIGIT(6));
    Wide sum = biased + b;
    Wide carries = sum ^ biased ^ b;
    return less_sixes(sum, ~(carries >> 4));
}

/* `a` is not less than `b`. */
static inline Wide digits_subtract(Wide a, Wide b)
{
    Wide difference = a - b;
    return less_sixes(difference, (difference ^ a ^ b) >> 4);
}

/* Neighbouring digits are merged in pairs, then fours, then eights. */
static inline uint64_t binary_of_16_digits(uint64_t digits)
{
    digits -= (digits >> 4 & UINT64_C(0x0F0F0F0F0F0F0F0F)) * (16 - 10);
    digits -= (digits >> 8 & UINT64_C(0x00FF00FF00FF00FF)) * (256 - 100);
    digits -= (digits >> 16 & UINT64_C(0x0000FFFF0000FFFF)) * (65536 - 10000);
    return digits - (digits >> 32) * ((UINT64_C(1) << 32) - 100000000);
}

/* The reverse. Several parts of the word are divided at once, by multiplying. */
static inline uint64_t digits_of_8(uint32_t value)
{
    uint64_t lanes = value + (uint64_t)(value / 10000) * ((UINT64_C(1) << 32) - 10000);
    lanes += (lanes * 5243 >> 19 & UINT64_C(0x0000007F0000007F)) * (65536 - 100);
    lanes += (lanes * 103 >> 10 & UINT64_C(0x000F000F000F000F)) * (16 - 10);
    lanes = (lanes | lanes >> 8) & UINT64_C(0x0000FFFF0000FFFF);
    return (uint32_t)(lanes | lanes >> 16);
}

static inline uint64_t digits_of_16(uint64_t value)
{
    uint64_t low = digits_of_8((uint32_t)(value % 100000000));
    return value < 100000000 ? low : digits_of_8((uint32_t)(value / 100000000)) << 32 | low;
}

static inline Wide binary_of_digits(Wide digits)
{
    Wide low = binary_of_16_digits((uint64_t)digits);
    if (!(digits >> 64))
        return low;
    return (Wide)binary_of_16_digits((uint64_t)(digits >> 64)) * TEN_TO_THE_16 + low;
}

/* The value has at most 32 digits. */
static inline Wide digits_of(Wide value)
{
    if (value < TEN_TO_THE_16)
        return digits_of_16((uint64_t)value);
    uint64_t high = (uint64_t)(value / TEN_TO_THE_16);
    return wide_of(digits_of_16(high), digits_of_16((uint64_t)value - high * TEN_TO_THE_16));
}

#endif
