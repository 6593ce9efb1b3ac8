/*
 * The journal file. Its first sector holds the head, which says where the frames end, and the
 * sync mark, which says how many of them are durable. Like any journal it relies on a disk
 * writing one sector either wholly or not at all.
 */
#include "queue/journal.h"

#include "base/file.h"
#include "base/memory.h"
#include "queue/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char magic[] = "batch370 journal";

enum {
    HEAD_VERSION = 16,
    HEAD_IMAGE_STATE = 20,
    HEAD_IDENTITY = 24,
    HEAD_GENERATION = 32,
    HEAD_END = 40,
    HEAD_IMAGE_SIZE = 48,
    HEAD_CHECKSUM = 56,
    HEAD_SIZE = 64,

    MARK_GENERATION = 0,
    MARK_SYNCED = 8,
    MARK_CHECKSUM = 16,
    MARK_SIZE = 24,

    FRAME_CHECKSUM = 0,
    FRAME_COUNT = 8,
    FRAME_CHANGES = 12,
    CHANGE_RECORD = 4, /* after the record's number */
    CHANGE_SIZE = CHANGE_RECORD + RECORD_SIZE,

    /* Syncing a file that has not grown is cheaper, so it grows by this much at a time. */
    GROWTH = 32 * 1024,
    KEPT_SIZE = 4 * 1024 * 1024,
};

bool journal_open(Journal *journal, char *path, Error *error)
{
    *journal = (Journal){.path = path};
    journal->fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    return journal->fd >= 0 || error_errno(error, "cannot open %s", path);
}

static void forget_frames(Journal *journal, const JournalHead *head)
{
    map_free(&journal->records);
    arena_free(&journal->frames);
    journal->head = *head;
    journal->head.end = JOURNAL_FIRST_FRAME;
    journal->checksum = head->identity ^ head->generation;
    journal->synced = journal->room = 0;
}

void journal_close(Journal *journal)
{
    forget_frames(journal, &journal->head);
    if (journal->fd >= 0)
        close(journal->fd);
    free(journal->path);
}

/* The head and the mark */

static bool read_head(const Journal *journal, JournalHead *head, uint64_t *synced, Error *error)
{
    static const uint8_t empty[HEAD_SIZE];
    uint8_t bytes[HEAD_SIZE + MARK_SIZE] = {0};
    *head = (JournalHead){.end = JOURNAL_FIRST_FRAME};
    *synced = 0;
    if (pread_all(journal->fd, bytes, sizeof bytes, 0) < 0)
        return error_errno(error, "cannot read %s", journal->path);
    if (memcmp(bytes, empty, HEAD_SIZE) == 0)
        return true;
    if (memcmp(bytes, magic, strlen(magic)) != 0)
        return error_code(error, EBADMSG, "%s is not a journal", journal->path);
    if (get32(bytes + HEAD_VERSION) > QUEUE_VERSION)
        return error_code(error, ENOTSUP, "%s has version %" PRIu32 ", and the newest known is %d",
                          journal->path, get32(bytes + HEAD_VERSION), QUEUE_VERSION);
    if (get64(bytes + HEAD_CHECKSUM) != queue_checksum(0, bytes, HEAD_CHECKSUM))
        return error_code(error, EBADMSG, "the head of %s fails its checksum", journal->path);
    *head = (JournalHead){
        .identity = get64(bytes + HEAD_IDENTITY),
        .generation = get64(bytes + HEAD_GENERATION),
        .end = get64(bytes + HEAD_END),
        .image_size = get64(bytes + HEAD_IMAGE_SIZE),
        .image_state = (ImageState)get32(bytes + HEAD_IMAGE_STATE),
    };
    const uint8_t *mark = bytes + HEAD_SIZE;
    if (get64(mark + MARK_GENERATION) == head->generation &&
        get64(mark + MARK_CHECKSUM) == queue_checksum(head->identity, mark, MARK_CHECKSUM))
        *synced = get64(mark + MARK_SYNCED);
    return true;
}

static bool write_head(const Journal *journal, const JournalHead *head, Error *error)
{
    uint8_t bytes[HEAD_SIZE];
    memcpy(bytes, magic, HEAD_VERSION);
    put32(bytes + HEAD_VERSION, QUEUE_VERSION);
    put32(bytes + HEAD_IMAGE_STATE, head->image_state);
    put64(bytes + HEAD_IDENTITY, head->identity);
    put64(bytes + HEAD_GENERATION, head->generation);
    put64(bytes + HEAD_END, head->end);
    put64(bytes + HEAD_IMAGE_SIZE, head->image_size);
    put64(bytes + HEAD_CHECKSUM, queue_checksum(0, bytes, HEAD_CHECKSUM));
    return pwrite_all(journal->fd, bytes, sizeof bytes, 0) ||
           error_errno(error, "cannot write %s", journal->path);
}

/* Syncs, and then says so in the mark. Losing the mark costs only another sync. */
static bool sync_and_mark(Journal *journal, uint64_t end, Error *error)
{
    if (fdatasync(journal->fd) != 0)
        return error_errno(error, "cannot sync %s", journal->path);
    journal->synced = end;
    uint8_t mark[MARK_SIZE];
    put64(mark + MARK_GENERATION, journal->head.generation);
    put64(mark + MARK_SYNCED, end);
    put64(mark + MARK_CHECKSUM, queue_checksum(journal->head.identity, mark, MARK_CHECKSUM));
    pwrite_all(journal->fd, mark, sizeof mark, HEAD_SIZE);
    return true;
}

static bool same_generation(const JournalHead *a, const JournalHead *b)
{
    return a->identity == b->identity && a->generation == b->generation;
}

/* Reading */

static void index_change(Journal *journal, uint8_t *change)
{
    RecordNumber number = get32(change);
    *map_slot(&journal->records, &number, sizeof number) = change + CHANGE_RECORD;
}

/* Indexes the frame that comes next and gives its size, or 0 if it is not sound. */
static size_t take_frame(Journal *journal, uint8_t *frame, size_t available)
{
    if (available < FRAME_CHANGES)
        return 0;
    uint64_t size = FRAME_CHANGES + (uint64_t)get32(frame + FRAME_COUNT) * CHANGE_SIZE;
    if (size > available ||
        get64(frame + FRAME_CHECKSUM) !=
            queue_checksum(journal->checksum, frame + FRAME_COUNT, size - FRAME_COUNT))
        return 0;
    for (size_t at = FRAME_CHANGES; at < size; at += CHANGE_SIZE)
        index_change(journal, frame + at);
    journal->checksum = get64(frame + FRAME_CHECKSUM);
    journal->head.end += size;
    return size;
}

static bool measure(Journal *journal, Error *error)
{
    /* Not fstat: asking for a file's times makes the next write update them, and sync them. */
    off_t size = lseek(journal->fd, 0, SEEK_END);
    journal->room = size < 0 ? 0 : (uint64_t)size;
    return size >= 0 || error_errno(error, "cannot read %s", journal->path);
}

static bool read_frames(Journal *journal, uint64_t end, Error *error)
{
    if (end > journal->room && !measure(journal, error))
        return false;
    end = MIN(end, journal->room);
    if (end <= journal->head.end)
        return true;
    uint8_t *frames = arena_alloc(&journal->frames, end - journal->head.end);
    ssize_t got = pread_all(journal->fd, frames, end - journal->head.end, journal->head.end);
    if (got < 0)
        return error_errno(error, "cannot read %s", journal->path);
    for (size_t at = 0, size = 1; size > 0; at += size)
        size = take_frame(journal, frames + at, (size_t)got - at);
    return true;
}

bool journal_catch_up(Journal *journal, Error *error)
{
    JournalHead head;
    uint64_t synced = 0;
    if (!read_head(journal, &head, &synced, error))
        return false;
    if (!same_generation(&head, &journal->head) || !head.identity) {
        forget_frames(journal, &head);
        journal->saw_others = true;
    }
    journal->head.image_state = head.image_state;
    journal->synced = MAX(journal->synced, synced);
    if (head.end == journal->head.end)
        return true;
    journal->saw_others = true;
    if (!read_frames(journal, head.end, error))
        return false;
    if (journal->head.end < synced)
        return error_code(error, EBADMSG, "%s %s at byte %" PRIu64, journal->path,
                          journal->room < synced ? "is cut short" : "fails its checksum",
                          MIN(journal->head.end, journal->room));
    /* A power cut tore the last frames. They go for good, before a sync mark can cover them. */
    return journal->head.end == head.end || write_head(journal, &journal->head, error);
}

bool journal_has_moved(const Journal *journal)
{
    JournalHead head;
    uint64_t synced = 0;
    Error ignored;
    return !read_head(journal, &head, &synced, &ignored) ||
           !same_generation(&head, &journal->head) || head.end != journal->head.end;
}

const QueueRecord *journal_find(const Journal *journal, RecordNumber number)
{
    return map_get(&journal->records, &number, sizeof number);
}

/* Writing */

static void fill_frame(const Journal *journal, const Map *changes, uint8_t *frame, size_t size)
{
    uint8_t *change = frame + FRAME_CHANGES;
    for (size_t i = 0; i < changes->capacity; i++) {
        const MapEntry *entry = &changes->entries[i];
        if (!entry->key)
            continue;
        RecordNumber number = 0;
        memcpy(&number, entry->key, sizeof number);
        record_seal(entry->value, number);
        put32(change, number);
        memcpy(change + CHANGE_RECORD, entry->value, RECORD_SIZE);
        change += CHANGE_SIZE;
    }
    put32(frame + FRAME_COUNT, changes->count);
    put64(frame + FRAME_CHECKSUM,
          queue_checksum(journal->checksum, frame + FRAME_COUNT, size - FRAME_COUNT));
}

/* Only a saving, so a failure is of no account. */
static void grow_ahead(Journal *journal, uint64_t end)
{
    Error ignored;
    if (end <= journal->room || !measure(journal, &ignored) || end < journal->room)
        return;
    void *zeros = xcalloc(1, GROWTH);
    if (pwrite_all(journal->fd, zeros, GROWTH, end))
        journal->room = end + GROWTH;
    free(zeros);
}

bool journal_append(Journal *journal, const Map *changes, Error *error)
{
    if (!journal_settle(journal, error))
        return false;
    size_t size = FRAME_CHANGES + changes->count * CHANGE_SIZE;
    uint8_t *frame = arena_alloc(&journal->frames, size);
    fill_frame(journal, changes, frame, size);
    if (!pwrite_all(journal->fd, frame, size, journal->head.end))
        return error_errno(error, "cannot write %s", journal->path);
    JournalHead head = journal->head;
    head.end += size;
    grow_ahead(journal, head.end);
    if (!write_head(journal, &head, error))
        return false;
    take_frame(journal, frame, size);
    return true;
}

/* Whoever waited for LOCK_SYNC often finds that its holder's sync did the work. */
static bool sync_in_turn(Journal *journal, Error *error)
{
    JournalHead head;
    uint64_t synced = 0;
    Error ignored;
    /* Without the transaction's lock, the head may be caught half written. */
    if (!read_head(journal, &head, &synced, &ignored))
        return sync_and_mark(journal, journal->head.end, error);
    /* A later generation means a checkpoint, which syncs first. */
    if (!same_generation(&head, &journal->head) || synced >= journal->head.end) {
        journal->synced = MAX(journal->synced, journal->head.end);
        return true;
    }
    return sync_and_mark(journal, head.end, error);
}

bool journal_sync(Journal *journal, Error *error)
{
    if (journal->synced >= journal->head.end || journal->head.end == JOURNAL_FIRST_FRAME)
        return true;
    if (!lock_exclusive(journal->fd, LOCK_SYNC))
        return error_errno(error, "cannot lock %s", journal->path);
    bool ok = sync_in_turn(journal, error);
    lock_drop(journal->fd, LOCK_SYNC);
    return ok;
}

void journal_rewrite(Journal *journal)
{
    uint8_t *bytes = xmalloc(journal->head.end);
    ssize_t got = pread_all(journal->fd, bytes, journal->head.end, 0);
    if (got > 0)
        pwrite_all(journal->fd, bytes, (size_t)got, 0);
    free(bytes);
}

/* Checkpoints */

bool journal_begin_checkpoint(Journal *journal, Error *error)
{
    journal->head.image_state = IMAGE_CHANGING;
    return write_head(journal, &journal->head, error) &&
           sync_and_mark(journal, journal->head.end, error);
}

bool journal_restart(Journal *journal, uint64_t identity, uint64_t image_size, ImageState state,
                     Error *error)
{
    JournalHead head = {identity, journal->head.generation + 1, JOURNAL_FIRST_FRAME, image_size,
                        state};
    if (!write_head(journal, &head, error))
        return false;
    forget_frames(journal, &head);
    return true;
}

bool journal_settle(Journal *journal, Error *error)
{
    if (journal->synced > 0 || journal->head.end > JOURNAL_FIRST_FRAME)
        return true;
    if (journal->head.image_state == IMAGE_NEW && !sync_parent(journal->path, error))
        return false;
    if (!sync_and_mark(journal, JOURNAL_FIRST_FRAME, error) || !measure(journal, error))
        return false;
    /* One large transaction should not leave a large journal for ever. */
    if (journal->room > KEPT_SIZE && ftruncate(journal->fd, KEPT_SIZE) == 0)
        journal->room = KEPT_SIZE;
    return true;
}

/* Salvage */

static bool is_sound_change(const uint8_t *change)
{
    const QueueRecord *record = (const QueueRecord *)(change + CHANGE_RECORD);
    return record_type(record) != RECORD_UNUSED && record_is_sound(record, get32(change));
}

/* An older copy of a lost record would pass for the newest, so what may be its number is barred. */
static void bar_change(Journal *journal, const uint8_t *change)
{
    uint8_t *barred = arena_alloc(&journal->frames, CHANGE_SIZE);
    memcpy(barred, change, CHANGE_RECORD);
    index_change(journal, barred);
}

/* Frames' heads are passed over like damage, but are too short to have held a change. */
static bool take_changes(Journal *journal, uint8_t *bytes, size_t size)
{
    bool whole = true;
    for (size_t at = 0; at < size; at += CHANGE_SIZE) {
        size_t gap = at;
        while (at + CHANGE_SIZE <= size && !is_sound_change(bytes + at))
            at += sizeof(RecordNumber);
        if (at + CHANGE_SIZE > size)
            at = size;
        if (at - gap >= CHANGE_SIZE) {
            bool after_head = at - gap >= FRAME_CHANGES + CHANGE_SIZE;
            bar_change(journal, bytes + gap);
            bar_change(journal, bytes + gap + (after_head ? FRAME_CHANGES : 0));
            whole = false;
        }
        if (at < size)
            index_change(journal, bytes + at);
    }
    return whole;
}

/*
 * Without the head, only the chain of checksums tells this generation's frames from old ones. The
 * first frame's own cannot be verified, but it is all that the second needs.
 */
static bool take_frames_without_head(Journal *journal, uint8_t *bytes, size_t size)
{
    if (size < FRAME_CHANGES)
        return false;
    uint64_t at = FRAME_CHANGES + (uint64_t)get32(bytes + FRAME_COUNT) * CHANGE_SIZE;
    if (at > size || !take_changes(journal, bytes, at))
        return false;
    journal->checksum = get64(bytes + FRAME_CHECKSUM);
    for (size_t taken = 1; taken > 0; at += taken)
        taken = take_frame(journal, bytes + at, size - at);
    return true;
}

bool journal_salvage(Journal *journal, uint64_t identity)
{
    JournalHead head;
    uint64_t synced = 0;
    Error ignored;
    bool has_head = read_head(journal, &head, &synced, &ignored) && head.identity;
    forget_frames(journal, &head);
    if (has_head && identity && identity != head.identity)
        return false;
    if (has_head && read_frames(journal, head.end, &ignored) && journal->head.end >= synced)
        return true;
    if (!measure(journal, &ignored))
        return false;
    uint64_t end = has_head ? MIN(head.end, journal->room) : journal->room;
    size_t size = end - MIN(end, journal->head.end);
    uint8_t *bytes = arena_alloc(&journal->frames, size);
    if (pread_all(journal->fd, bytes, size, journal->head.end) != (ssize_t)size)
        return false;
    return has_head ? take_changes(journal, bytes, size) && end == head.end
                    : take_frames_without_head(journal, bytes, size);
}
