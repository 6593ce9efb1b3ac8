/* Operations on strings of bytes, with vector instructions where this processor has them. */
#include "cpu/strings.h"

#include "arch/opcodes.h"
#include "base/bytes.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* Whether `to` lies less than `length` bytes after `from`, so that what is stored is fetched. */
static inline bool feeds_back(const uint8_t *to, const uint8_t *from, unsigned length)
{
    return to > from && to < from + length;
}

static inline uint64_t combine(unsigned code, uint64_t first, uint64_t second)
{
    const uint64_t zones = UINT64_C(0xF0F0F0F0F0F0F0F0);
    switch (code) {
    case OP_MVN:
        return (first & zones) | (second & ~zones);
    case OP_MVZ:
        return (first & ~zones) | (second & zones);
    case OP_NC:
        return first & second;
    case OP_OC:
        return first | second;
    case OP_XC:
        return first ^ second;
    default:
        return second;
    }
}

static inline __attribute__((always_inline)) Condition
combine_strings(unsigned code, uint8_t *to, const uint8_t *from, unsigned length)
{
    uint64_t any = 0;
    unsigned i = 0;
    for (; i + 8 <= length && !feeds_back(to, from, 8); i += 8) {
        uint64_t result = combine(code, get64(to + i), get64(from + i));
        put64(to + i, result);
        any |= result;
    }
    for (; i < length; i++)
        any |= to[i] = (uint8_t)combine(code, to[i], from[i]);
    return condition_of_bits(any != 0);
}

#define COMBINING(name, code)                                              \
    Condition name(uint8_t *first, const uint8_t *second, unsigned length) \
    {                                                                      \
        return combine_strings(code, first, second, length);               \
    }

COMBINING(string_move_numerics, OP_MVN)
COMBINING(string_move_zones, OP_MVZ)
COMBINING(string_and, OP_NC)
COMBINING(string_or, OP_OC)
COMBINING(string_xor, OP_XC)

Condition string_move(uint8_t *first, const uint8_t *second, unsigned length)
{
    if (!feeds_back(first, second, length))
        memmove(first, second, length);
    else if (first == second + 1)
        memset(first, *second, length);
    else
        combine_strings(OP_MVC, first, second, length);
    return 0;
}

// NOLINTNEXTLINE(readability-non-const-parameter): it is a StringOperation
Condition string_compare(uint8_t *first, const uint8_t *second, unsigned length)
{
    return memcmp(first, second, length);
}

#ifdef __x86_64__

enum { VECTOR_SIZE = 64, WORTH_A_VECTOR = 24 };
#define WITH_VECTORS __attribute__((target("avx512bw,avx512vbmi,bmi2")))

static bool has_vectors(void)
{
    return __builtin_cpu_supports("avx512vbmi");
}

WITH_VECTORS static inline __mmask64 first_bytes(unsigned count)
{
    return count >= VECTOR_SIZE ? UINT64_MAX : _bzhi_u64(UINT64_MAX, count);
}

/* One instruction looks in half the table, and a byte's top bit chooses the half. */
WITH_VECTORS static inline __m512i look_up(const uint8_t *table, __m512i text)
{
    __m512i low = _mm512_permutex2var_epi8(_mm512_loadu_si512(table), text,
                                           _mm512_loadu_si512(table + VECTOR_SIZE));
    __m512i high = _mm512_permutex2var_epi8(_mm512_loadu_si512(table + 2 * VECTOR_SIZE), text,
                                            _mm512_loadu_si512(table + 3 * VECTOR_SIZE));
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(text), low, high);
}

WITH_VECTORS static void translate_by_vectors(uint8_t *text, const uint8_t *table, unsigned length)
{
    for (unsigned i = 0; i < length; i += VECTOR_SIZE)
        _mm512_mask_storeu_epi8(text + i, first_bytes(length - i),
                                look_up(table, _mm512_loadu_si512(text + i)));
}

WITH_VECTORS static unsigned scan_by_vectors(const uint8_t *text, const uint8_t *table,
                                             unsigned from, unsigned length)
{
    for (unsigned i = from; i < length; i += VECTOR_SIZE) {
        __m512i functions = look_up(table, _mm512_loadu_si512(text + i));
        __mmask64 found = _mm512_mask_test_epi8_mask(first_bytes(length - i), functions, functions);
        if (found)
            return i + (unsigned)__builtin_ctzll(found);
    }
    return length;
}

#endif

Condition string_translate(uint8_t *first, const uint8_t *second, unsigned length)
{
#ifdef __x86_64__
    bool apart = first + length <= second || second + TABLE_SIZE <= first;
    if (length >= WORTH_A_VECTOR && apart && has_vectors()) {
        translate_by_vectors(first, second, length);
        return 0;
    }
#endif
    for (unsigned i = 0; i < length; i++)
        first[i] = second[first[i]];
    return 0;
}

unsigned string_scan(const uint8_t *text, const uint8_t *table, unsigned length)
{
    unsigned i = 0;
    for (; i < length && !table[text[i]]; i++) {
#ifdef __x86_64__
        /* Most scans end within a few bytes. */
        if (i == WORTH_A_VECTOR / 2 && has_vectors())
            return scan_by_vectors(text, table, i, length);
#endif
    }
    return i;
}
