/* The records of an entry, and the names of the lists. */
#include "walk.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct {
    Store *store;
    RecordNumbers *records;
    Map seen;
} Walk;

static QueueRecord visit(Walk *walk, RecordNumber at, RecordType type)
{
    void **slot = map_slot(&walk->seen, &at, sizeof at);
    if (*slot)
        store_damage(walk->store, "record %" PRIu32 " is reached twice", at);
    *slot = walk;
    *VECTOR_PUSH(walk->records) = at;
    return store_expect(walk->store, at, type);
}

/* Gives the last record. */
static RecordNumber walk_bytes(Walk *walk, RecordNumber first, RecordType type)
{
    RecordNumber last = 0;
    for (RecordNumber at = first; at;) {
        QueueRecord record = visit(walk, at, type);
        last = at;
        at = record_next(&record);
    }
    return last;
}

static void walk_chain(Walk *walk, Chain chain, RecordType type)
{
    if (walk_bytes(walk, chain.first, type) != chain.last)
        store_damage(walk->store, "the %s chain at record %" PRIu32 " does not end at %" PRIu32,
                     record_type_name(type), chain.first, chain.last);
}

static void walk_tables(Walk *walk, const JobHeader *job)
{
    if (!job->tables)
        store_damage(walk->store, "the job at record %" PRIu32 " has no JCT", job->at);
    for (RecordNumber at = job->tables; at;) {
        QueueRecord first = store_read(walk->store, at);
        RecordType type = record_type(&first);
        walk_bytes(walk, at, type >= RECORD_JCT && type <= RECORD_JFCB ? type : RECORD_JCT);
        at = record_link(&first);
    }
    Job tables = {0};
    tables_read(walk->store, job, &tables);
    job_free(&tables);
}

static void walk_job(Walk *walk, RecordNumber entry)
{
    Store *store = walk->store;
    JobHeader job = job_header_load(store, entry);
    walk_tables(walk, &job);
    for (MessagePart part = 0; part < MESSAGE_PARTS; part++)
        walk_chain(walk, job.messages[part], RECORD_SMB);
    walk_chain(walk, job.outputs, RECORD_OUTPUT);
    walk_chain(walk, job.dsbs, RECORD_DSB);
    bool incomplete_found = !job.first_incomplete;
    for (RecordNumber at = job.dsbs.first; at; at = chain_next(store, at)) {
        QueueRecord dsb = store_read(store, at);
        walk_bytes(walk, record_link(&dsb), RECORD_DATA);
        incomplete_found |= at == job.first_incomplete;
    }
    uint32_t unfinished = 0;
    for (RecordNumber at = job.outputs.first; at; at = chain_next(store, at)) {
        OutputHeader output = output_header_load(store, at);
        unfinished += !output.finished;
        if (output.job_at != entry || output.entry.job != job.entry.number)
            store_damage(store, "the output entry at record %" PRIu32 " is another job's", at);
    }
    if (!incomplete_found || unfinished != job.entry.outputs)
        store_damage(store, "the job at record %" PRIu32 " disagrees with its output", entry);
}

void walk_entry(Store *store, RecordNumber entry, RecordNumbers *records)
{
    Walk walk = {.store = store, .records = records};
    QueueRecord header = store_read(store, entry);
    if (record_type(&header) == RECORD_NOTE)
        walk_bytes(&walk, note_header_load(store, entry).value, RECORD_DATA);
    else
        walk_job(&walk, entry);
    map_free(&walk.seen);
}

static void expect_file(Queue *queue, JobNumber job, uint32_t file, uint64_t size)
{
    char *path = spool_path(queue->system, job, file);
    struct stat status;
    Error error;
    bool ok = (stat(path, &status) == 0 || error_errno(&error, "%s", path)) &&
              ((uint64_t)status.st_size >= size || error_set(&error, "%s is cut short", path));
    if (!ok)
        store_fail(&queue->store, &error);
    free(path);
}

void expect_spool_files(Queue *queue, const JobHeader *job, bool output_too)
{
    Store *store = &queue->store;
    if (!job->needs_files)
        return;
    for (RecordNumber at = job->dsbs.first; output_too && at; at = chain_next(store, at)) {
        Dsb dsb = dsb_load(store, at);
        if (dsb.home == SYSOUT_ON_SPOOL && !dsb.sysout.copy_of && !dsb.sysout.written)
            expect_file(queue, job->entry.number, dsb.sysout.file, dsb.sysout.bytes);
    }
    if (job->entry.started || job_has_ended(job->entry.status))
        return;
    for (uint32_t file = 1; file <= job->last_file && !store->failed; file++)
        expect_file(queue, job->entry.number, file, 0);
}

bool take_failure(Store *store, Error *failure)
{
    bool failed = store->failed;
    if (failed)
        *failure = store->failure;
    store->failed = false;
    return failed;
}

ListName list_name(unsigned list)
{
    static const char *const names[QCR_COUNT] = {
        [LIST_HOLD] = "hold",
        [LIST_ACTIVE] = "active",
        [LIST_WAITING] = "waiting",
        [LIST_HELD_OUTPUT] = "held output",
    };
    ListName name;
    if (list >= LIST_NOTES)
        snprintf(name.text, sizeof name.text, "notes %u", (list - LIST_NOTES) % NOTE_KINDS);
    else if (list >= LIST_INPUT && list < LIST_INPUT + CLASS_COUNT)
        snprintf(name.text, sizeof name.text, "input %c", QUEUE_CLASSES[list - LIST_INPUT]);
    else if (list >= LIST_OUTPUT && list < LIST_OUTPUT + CLASS_COUNT)
        snprintf(name.text, sizeof name.text, "output %c", QUEUE_CLASSES[list - LIST_OUTPUT]);
    else
        copy_string(name.text, sizeof name.text, names[list] ? names[list] : "spare");
    return name;
}
