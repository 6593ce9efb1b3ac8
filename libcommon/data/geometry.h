/*
 * The disk that programs see: an IBM 3350. A block's address is a TTR, its track counted from 0
 * and its record number on that track counted from 1. Addresses are not stored: they follow from
 * the lengths of the blocks, each of which goes on the current track if it fits.
 */
#ifndef DATA_GEOMETRY_H
#define DATA_GEOMETRY_H

#include <stdbool.h>
#include <stdint.h>

enum {
    DISK_CYLINDERS = 555,
    DISK_HEADS = 30, /* tracks to a cylinder */
    TRACK_CAPACITY = 19254,
    BLOCK_OVERHEAD = 185,
    KEY_OVERHEAD = 82, /* more for a block with a key */
    TRACK_LARGEST_BLOCK = TRACK_CAPACITY - BLOCK_OVERHEAD,
};

/* The track above the low byte, the record in it. A program sees only the low three bytes. */
typedef uint32_t Ttr;

#define TTR(track, record) ((Ttr)(track) << 8 | (Ttr)(record))
#define TTR_TRACK(ttr) ((uint32_t)(ttr) >> 8)
#define TTR_RECORD(ttr) ((uint32_t)(ttr)&0xFF)

/* The place after a block. Zeroed, it is the start of a data set. */
typedef struct {
    Ttr last;      /* the block's own address */
    uint32_t used; /* of its track */
} TrackPosition;

static inline uint32_t block_cost(uint32_t keylen, uint32_t length)
{
    return BLOCK_OVERHEAD + (keylen ? KEY_OVERHEAD + keylen : 0) + length;
}

static inline uint32_t track_balance(TrackPosition position)
{
    return position.used < TRACK_CAPACITY ? TRACK_CAPACITY - position.used : 0;
}

/* Places the next block and gives its address. One too long for a track has a track to itself. */
static inline Ttr track_place(TrackPosition *position, uint32_t keylen, uint32_t length)
{
    uint32_t cost = block_cost(keylen, length);
    if (position->used && cost > track_balance(*position))
        *position = (TrackPosition){.last = TTR(TTR_TRACK(position->last) + 1, 0)};
    position->used += cost;
    return ++position->last;
}

static inline uint32_t blocks_per_track(uint32_t keylen, uint32_t length)
{
    return TRACK_CAPACITY / block_cost(keylen, length);
}

static inline uint32_t tracks_used(TrackPosition position)
{
    return TTR_TRACK(position.last) + (position.used != 0);
}

#endif
