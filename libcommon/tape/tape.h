/*
 * A tape image in AWS or HET form, moved over as a drive would: a block or a tape mark at a time.
 *
 * An image is a series of chunks. Each has a 6-byte header: its length and that of the chunk
 * before it, both little-endian, and flags. A block is one or more chunks, a tape mark an empty
 * chunk. HET is AWS in which a block may be compressed, with zlib or bzip2.
 */
#ifndef TAPE_TAPE_H
#define TAPE_TAPE_H

#include "base/buffer.h"
#include "base/error.h"

enum { TAPE_LARGEST_BLOCK = 256 * 1024, TAPE_CHUNK_HEADER = 6 };

typedef enum {
    TAPE_FAILED,
    TAPE_BLOCK,
    TAPE_MARK,
    TAPE_END, /* nothing more is recorded; going backward, the load point */
} TapeItem;

/* To remember a place on the tape, copy this; to return there, copy it back. */
typedef struct {
    uint64_t offset;
    uint16_t previous_length;
} TapePosition;

/* Start from {.fd = FD}, and release with tape_free. The caller owns the descriptor. */
typedef struct {
    int fd;
    bool compress;         /* write HET */
    TapePosition position; /* zeroed at the load point */
    uint64_t written_to;   /* where the last write ended */
    Buffer work;
} Tape;

void tape_free(Tape *tape);
/* Whether a file that starts with these bytes is a tape image. */
bool tape_recognize(const uint8_t *head, size_t length);
/* Whether a file of this name should be written compressed. */
bool tape_name_is_het(const char *path);

/* Replaces the contents of `block`. With NULL it only passes over the block. */
TapeItem tape_read(Tape *tape, Buffer *block, Error *error);
/* Moves back over one block or mark. */
TapeItem tape_backspace(Tape *tape, Error *error);
/* Moves past the next mark. Gives TAPE_MARK, TAPE_END or TAPE_FAILED. `blocks` may be NULL. */
TapeItem tape_skip_file(Tape *tape, uint32_t *blocks, Error *error);

/* As on a real tape, writing destroys all that lies beyond. */
bool tape_write(Tape *tape, const uint8_t *block, size_t length, Error *error);
bool tape_write_mark(Tape *tape, Error *error);

#endif
