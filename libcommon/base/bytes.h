/* Big-endian fields, as System/370 and all stored formats have them, at any alignment. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t get16(const uint8_t *at)
{
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return be16toh(value);
}

static inline uint32_t get24(const uint8_t *at)
{
    return (uint32_t)at[0] << 16 | get16(at + 1);
}

static inline uint32_t get32(const uint8_t *at)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return be32toh(value);
}

static inline uint64_t get64(const uint8_t *at)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return be64toh(value);
}

/* Each stores the low bits of its value. */
static inline void put16(uint8_t *at, uint64_t value)
{
    uint16_t stored = htobe16((uint16_t)value);
    memcpy(at, &stored, sizeof stored);
}

static inline void put24(uint8_t *at, uint64_t value)
{
    at[0] = (uint8_t)(value >> 16);
    put16(at + 1, value);
}

static inline void put32(uint8_t *at, uint64_t value)
{
    uint32_t stored = htobe32((uint32_t)value);
    memcpy(at, &stored, sizeof stored);
}

static inline void put64(uint8_t *at, uint64_t value)
{
    uint64_t stored = htobe64(value);
    memcpy(at, &stored, sizeof stored);
}

#endif
