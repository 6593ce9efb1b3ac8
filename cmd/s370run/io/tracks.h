/*
 * A data set a track at a time, for BDAM and for channel programs.
 *
 * Formatting a track leaves the later ones alone, which a run of blocks cannot do. So formatted
 * tracks wait in memory, and are merged with the rest when the blocks are next needed in order.
 */
#ifndef IO_TRACKS_H
#define IO_TRACKS_H

#include "io/file.h"

typedef struct {
    uint32_t offset, length; /* of its key in the track's bytes; of its data */
    uint8_t keylen;
} TrackRecord;

typedef struct {
    uint32_t number;
    VECTOR(TrackRecord) records; /* record 1 is the first */
    Buffer bytes;
    uint32_t used;
    bool ends_data; /* its last record is the end-of-file mark that is not stored */
    bool formatted;
} Track;

/* Valid until the next call. A track that was never written has no records. */
Track *track_get(OpenFile *file, uint8_t part, uint32_t number);
Block track_block(const Track *track, uint32_t record);
/* Stores a record whose bytes the caller has changed. */
void track_update(OpenFile *file, Track *track, uint32_t record);
/* Erases what follows a record, and adds the block if it is not NULL. False if that cannot fit. */
bool track_format(OpenFile *file, Track **track, uint32_t after, const Block *block);

/* Writes the formatted tracks out. */
bool tracks_settle(OpenFile *file, Error *error);
/* To be called when blocks have been written in some other way. */
void tracks_forget(OpenFile *file);
void tracks_free(OpenFile *file);

#endif
