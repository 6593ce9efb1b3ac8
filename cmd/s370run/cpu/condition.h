/*
 * The condition code, kept lazily. Most instructions that set it leave a number from which it
 * follows, such as their result or the difference of their operands, and only a branch looks at it.
 */
#ifndef CPU_CONDITION_H
#define CPU_CONDITION_H

#include <stdbool.h>
#include <stdint.h>

/* Zero is code 0, anything negative code 1, and the positive numbers below CONDITION_3 code 2. */
typedef int64_t Condition;

#define CONDITION_3 (INT64_C(1) << 32)

/* The bits of a branch mask. */
enum { IF_0 = 8, IF_1 = 4, IF_2 = 2, IF_3 = 1, IF_ANY = 15 };

static inline Condition condition_of(unsigned code)
{
    static const Condition conditions[] = {0, -1, 1, CONDITION_3};
    return conditions[code & 3];
}

static inline uint8_t condition_code(Condition condition)
{
    return (uint8_t)((condition != 0) + (condition > 0) + (condition >= CONDITION_3));
}

/* With a constant mask this comes down to a comparison or two. */
static inline bool condition_meets(Condition condition, unsigned mask)
{
    bool inverted = mask & IF_3;
    if (inverted)
        mask = ~mask;
    bool met = (mask & IF_0 && condition == 0) | (mask & IF_1 && condition < 0) |
               (mask & IF_2 && condition > 0 && condition < CONDITION_3);
    return met != inverted;
}

/* 0, 1 or 2 for zero, negative or positive. */
static inline Condition condition_of_sign(int64_t value)
{
    return (value > 0) - (value < 0);
}

/* 0 or 1 for zero or not. */
static inline Condition condition_of_bits(uint32_t bits)
{
    return -(Condition)bits;
}

#endif
