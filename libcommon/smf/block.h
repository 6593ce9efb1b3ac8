/*
 * The stored form of SMF records: blocks that each begin with a mark and carry a checksum. Others
 * append after a write that was torn, so a reader finds its way on by the next mark.
 */
#ifndef SMF_BLOCK_H
#define SMF_BLOCK_H

#include "base/buffer.h"

/* Appends a record to the block at `*open_block`, or seals that and starts another. */
void smf_block_add(Buffer *blocks, size_t *open_block, const uint8_t *record);
void smf_block_seal(Buffer *blocks, size_t open_block);

/* The record has a whole header, and is as long as its descriptor word says. */
typedef bool SmfVisitor(void *context, const uint8_t *record, size_t length, Error *error);

/* Whether there is any sign of a block, sound or not. */
bool smf_blocks_are_marked(const uint8_t *data, size_t size);
/* Visits the records of the sound blocks, and counts the other bytes. Fails on a newer version. */
bool smf_blocks_read(const uint8_t *data, size_t size, SmfVisitor *visit, void *context,
                     size_t *skipped, Error *error);

#endif
