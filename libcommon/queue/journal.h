/*
 * The journal: the transactions since the last checkpoint, and this process's index of the
 * records in them. Every call but open, close, sync and has_moved needs LOCK_TRANSACTION.
 */
#ifndef QUEUE_JOURNAL_H
#define QUEUE_JOURNAL_H

#include "base/map.h"
#include "queue/record.h"

enum { JOURNAL_FIRST_FRAME = 4096 };

/* These numbers are stored. */
typedef enum {
    IMAGE_WHOLE,
    IMAGE_CHANGING, /* a checkpoint has begun, so records that the journal covers may be torn */
    IMAGE_NEW,      /* whole, but its name may not be durable yet */
} ImageState;

typedef struct {
    uint64_t identity;   /* of the image that it belongs to; 0 if the journal is empty */
    uint64_t generation; /* counts checkpoints */
    uint64_t end;        /* of the last frame */
    uint64_t image_size;
    ImageState image_state;
} JournalHead;

typedef struct {
    int fd;
    char *path;
    JournalHead head;  /* as far as it has been read */
    uint64_t checksum; /* of the last frame, from which the next one's starts */
    uint64_t synced;   /* how much is known to be durable; 0 if not even the head is */
    uint64_t room;     /* the file is at least this long */
    bool saw_others;   /* set when another process's change is read */
    Map records;       /* from a RecordNumber to its newest QueueRecord */
    Arena frames;
} Journal;

/* Creates the file if need be. Takes over `path`. */
bool journal_open(Journal *journal, char *path, Error *error);
void journal_close(Journal *journal);

/* Reads what others have committed. If that is damaged, what precedes the damage is kept. */
bool journal_catch_up(Journal *journal, Error *error);
/* Whether there is more to read. */
bool journal_has_moved(const Journal *journal);
/* NULL if the image has the newest copy. */
const QueueRecord *journal_find(const Journal *journal, RecordNumber number);

/* Commits a map like `records`. */
bool journal_append(Journal *journal, const Map *changes, Error *error);
bool journal_sync(Journal *journal, Error *error);
/* After a failed sync the kernel forgets that pages are dirty. This writes them again. */
void journal_rewrite(Journal *journal);

/* Durably records that the image is about to change. */
bool journal_begin_checkpoint(Journal *journal, Error *error);
/* Starts the next generation, over an image that is durable and holds everything. */
bool journal_restart(Journal *journal, uint64_t identity, uint64_t image_size, ImageState state,
                     Error *error);
/* Makes a new generation's head durable, as it must be before an old frame is overwritten. */
bool journal_settle(Journal *journal, Error *error);

/*
 * For repair: reads again, taking each record that has its checksum, unless the journal belongs to
 * an image other than this one (0: unknown). False if anything had to be passed over.
 */
bool journal_salvage(Journal *journal, uint64_t identity);

#endif
