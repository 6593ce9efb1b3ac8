/*
 * Packing records into blocks and taking them out again, apart from where the blocks are.
 *
 * A variable block begins with a descriptor word that holds its length, and so does each record
 * in it. A spanned record is cut into segments, whose descriptors say which part they are.
 */
#ifndef DATA_BLOCKING_H
#define DATA_BLOCKING_H

#include "data/records.h"

/* In the third byte of a segment's descriptor. */
enum { SEGMENT_FLAGS = 2, SEGMENT_NOT_LAST = 1, SEGMENT_NOT_FIRST = 2 };

typedef bool BlockSink(void *context, const Block *block, Error *error);

/* Set the first three fields, and zero the rest. */
typedef struct {
    Attributes attributes;
    BlockSink *sink;
    void *context;
    Buffer block;
} Blocker;

/* Gives each block to the sink when it is full. A short fixed record is filled with blanks. */
bool blocker_put(Blocker *blocker, const uint8_t *data, size_t length, Error *error);
/* Adds one segment of a spanned record, which the caller has cut to fit. */
bool blocker_put_segment(Blocker *blocker, const uint8_t *data, size_t length, uint8_t flags,
                         Error *error);
bool blocker_flush(Blocker *blocker, Error *error);
void blocker_free(Blocker *blocker);

/* Set the attributes, and zero the rest. */
typedef struct {
    Attributes attributes;
    const uint8_t *next, *end;
    Buffer segments;
    bool spanning; /* the last segment of a record is still to come */
} Deblocker;

/* The block must stay where it is until deblocker_next has given DATA_END. */
bool deblocker_start(Deblocker *deblocker, const Block *block, Error *error);
DataResult deblocker_next(Deblocker *deblocker, Record *record, Error *error);
/* At the end of the data: fails if a spanned record is unfinished. */
bool deblocker_finish(const Deblocker *deblocker, Error *error);
void deblocker_free(Deblocker *deblocker);

/* Counts the records that end in a block, up to `most`, and gives the length that they take. */
uint64_t block_count_records(const Attributes *attributes, const Block *block, uint64_t most,
                             uint32_t *length);

#endif
