/* Struct members that a table names by offset and size, rather than by type. */
#ifndef BASE_MEMBER_H
#define BASE_MEMBER_H

#include <endian.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* As in the row {"PRTY", MEMBER(Defaults, priority)}. */
#define MEMBER(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)

/* Where the low `size` bytes of a uint64_t lie. */
#define LOW_BYTES_AT(size) (BYTE_ORDER == BIG_ENDIAN ? sizeof(uint64_t) - (size) : 0)

/* These serve any unsigned integer, enum, bool or char. */
static inline uint64_t load_unsigned(const void *member, size_t size)
{
    uint64_t value = 0;
    if (size == sizeof(uint32_t))
        memcpy((char *)&value + LOW_BYTES_AT(sizeof(uint32_t)), member, sizeof(uint32_t));
    else if (size == 1)
        value = *(const uint8_t *)member;
    else
        memcpy((char *)&value + LOW_BYTES_AT(size), member, size);
    return value;
}

static inline void store_unsigned(void *member, size_t size, uint64_t value)
{
    memcpy(member, (const char *)&value + LOW_BYTES_AT(size), size);
}

#endif
