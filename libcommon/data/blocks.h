/*
 * A sequential data set or member as a run of blocks, whatever lies behind it. Host files are
 * blocked and unblocked on the way.
 *
 * What is written takes effect when the file is closed. Until then, and after any failure, an old
 * data set, member or host file is as it was. The exceptions are a spool file, a stream and the
 * changes that ACCESS_UPDATE makes to stored data.
 */
#ifndef DATA_BLOCKS_H
#define DATA_BLOCKS_H

#include "data/dataset.h"
#include "tape/tape.h"

typedef struct BlockFile BlockFile;

enum { LARGEST_BLOCK = 65535, USER_DATA_SIZE = 62 };

typedef struct {
    const uint8_t *data;
    uint32_t length;    /* 0, with no key, is an end-of-file mark inside a data set */
    const uint8_t *key; /* unused if keylen is 0 */
    uint8_t keylen;
} Block;

typedef enum {
    ACCESS_READ,   /* from start to end */
    ACCESS_WRITE,  /* anew, or after the end if the location says `append` */
    ACCESS_BROWSE, /* reading, with positioning */
    ACCESS_WORK,   /* like ACCESS_WRITE, with positioning and reading back */
    ACCESS_UPDATE, /* all operations on what is there, from its start */
} Access;

/*
 * The attributes in force are `wanted` (which may be NULL), filled from the location, then the
 * label, then attributes_complete. Writing puts them in the label.
 */
BlockFile *blocks_open(const Location *location, Access access, const Attributes *wanted,
                       Error *error);
/* An empty file with ACCESS_WORK and no name, which is gone when closed. */
BlockFile *blocks_open_work(const Attributes *attributes);
/* In a spool file these are the attributes of the block last read. */
const Attributes *blocks_attributes(const BlockFile *file);
/* Both release the file. Abandoning is harmless on NULL, and is a way to close after reading. */
bool blocks_close(BlockFile *file, Error *error);
void blocks_abandon(BlockFile *file);

/* The block is valid until the next call on the file. */
DataResult blocks_read(BlockFile *file, Block *block, Error *error);
/* Writes at the current position. Whatever came after that is gone. */
bool blocks_write(BlockFile *file, const Block *block, Error *error);
/* Hands what is buffered to the host, so that others see it in a spool file or stream. */
bool blocks_flush(BlockFile *file, Error *error);

/* The place after the block last read or written. A member's first block is TTR(0, 1). */
TrackPosition blocks_position(const BlockFile *file);

static inline Ttr blocks_note(const BlockFile *file)
{
    return blocks_position(file).last;
}

/* The rest need a file opened with positioning, which a stream cannot give. */
bool blocks_can_position(const BlockFile *file);
/* Goes to just before the first block at or after the address, or if there is none to the end. */
bool blocks_point(BlockFile *file, Ttr ttr, Error *error);
/* Goes back one block. DATA_END at the start. */
DataResult blocks_backspace(BlockFile *file, Error *error);
/* Replaces the block at an address by one of the same lengths. The position is kept. */
bool blocks_rewrite(BlockFile *file, Ttr ttr, const Block *block, Error *error);
/* Leaves the rest of the current track, or a whole track if none is begun, unused. */
bool blocks_end_track(BlockFile *file, Error *error);
/* Discards whatever comes after the current position. */
bool blocks_truncate(BlockFile *file, Error *error);

/* The drive under a tape opened with ACCESS_READ or ACCESS_WRITE, to move at will; else NULL. */
Tape *blocks_tape(BlockFile *file);

/*
 * One name of a member, as a library's directory has it. The user data begins with `ttr_count`
 * fields TTRN. If N is not 0, the block at that TTR is a note list of N more such fields. Every
 * stored TTR, in a note list too, counts from the member's own start, as blocks_note gives it.
 */
typedef struct {
    char name[MEMBER_SIZE];
    bool alias;
    Ttr start;                      /* of an alias that begins inside the member; else 0 */
    uint8_t ttr_count, user_length; /* at most 3; in bytes, and even */
    uint8_t user_data[USER_DATA_SIZE];
} DirectoryEntry;

/* A stored file carries all its names, the member's own first, so that it can leave a library. */
const DirectoryEntry *blocks_entries(const BlockFile *file, size_t *count);
/* Gives a file that is being written its names. They are copied. */
void blocks_set_entries(BlockFile *file, const DirectoryEntry *entries, size_t count);

#endif
