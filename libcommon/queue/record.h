/*
 * The unit of the queue: a record of 176 bytes, known by its place in the image. Record 0 is the
 * image's label, so 0 also ends a chain.
 */
#ifndef QUEUE_RECORD_H
#define QUEUE_RECORD_H

#include "base/bytes.h"

#include <stdbool.h>
#include <stddef.h>

#define QUEUE_IMAGE_NAME "SYS1.SYSJOBQE"
#define QUEUE_JOURNAL_NAME QUEUE_IMAGE_NAME ".journal"

enum { QUEUE_VERSION = 1 };

typedef uint32_t RecordNumber;

/* Offsets. What the two pointers lead to depends on the type. */
enum {
    RECORD_CHECKSUM = 0,
    RECORD_TYPE = 4,
    RECORD_USED = 5, /* bytes of the body, in a chain of bytes */
    RECORD_NEXT = 8,
    RECORD_LINK = 12,
    RECORD_BODY = 16,
    RECORD_SIZE = 176,
    RECORD_BODY_SIZE = RECORD_SIZE - RECORD_BODY,
};

/* These numbers are stored. */
typedef enum {
    RECORD_UNUSED, /* all zeros: it was never written */
    RECORD_MASTER, /* the master QCR */
    RECORD_QCR,    /* queue control record: the ends of one list */
    RECORD_INDEX,  /* buckets of the hash table that finds jobs and notes */
    RECORD_FREE,   /* the LTH (logical track header) of a free track */
    RECORD_JOB,    /* the LTH of a job's first track */
    RECORD_NOTE,   /* the LTH of a note's first track */
    RECORD_TRACK,  /* the LTH of a later track */
    RECORD_JCT,
    RECORD_SCT,
    RECORD_SIOT,
    RECORD_JFCB,
    RECORD_SMB,    /* system message block: lines of the listing */
    RECORD_DSB,    /* data set block: one SYSOUT data set */
    RECORD_OUTPUT, /* an output entry */
    RECORD_DATA,   /* a small spool file, or a note's value */
    RECORD_TYPES
} RecordType;

typedef struct {
    uint8_t bytes[RECORD_SIZE];
} QueueRecord;

static inline RecordType record_type(const QueueRecord *record)
{
    return (RecordType)record->bytes[RECORD_TYPE];
}

static inline RecordNumber record_next(const QueueRecord *record)
{
    return get32(record->bytes + RECORD_NEXT);
}

static inline RecordNumber record_link(const QueueRecord *record)
{
    return get32(record->bytes + RECORD_LINK);
}

const char *record_type_name(RecordType type);

uint64_t queue_checksum(uint64_t seed, const void *data, size_t size);
/* The checksum covers the number too, so a sound record in the wrong place is seen. */
void record_seal(QueueRecord *record, RecordNumber number);
bool record_is_sound(const QueueRecord *record, RecordNumber number);

#endif
