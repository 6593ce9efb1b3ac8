/* Queues jobs, in batches of one sync each. */
#include "submit/submit.h"

#include "base/file.h"
#include "print/listing.h"
#include "queue/note.h"
#include "submit/validate.h"

#include <unistd.h>

enum { MOST_HELD = 256, MOST_HELD_MICROSECONDS = 20000 };

bool submitter_open(Submitter *submitter, const char *system, Error *error)
{
    *submitter = (Submitter){.queue = queue_open(system, QUEUE_JOIN_RUN, error)};
    return submitter->queue && smf_open(&submitter->smf, queue_system(submitter->queue), error);
}

void submitter_flush(Submitter *submitter)
{
    if (!submitter->held)
        return;
    Error error;
    if (!queue_sync(submitter->queue, &error) ||
        !(write_all(STDOUT_FILENO, submitter->lines.data, submitter->lines.length) ||
          error_errno(&error, "jobs are queued, but their job lines cannot be written"))) {
        diag_error("%s", error.text);
        submitter->failed = true;
    }
    submitter->held = submitter->lines.length = 0;
}

/* If another reader has interpreted the batch meanwhile, entry->number is 0. */
static bool submit_once(Submitter *submitter, const NewJob *job, JobEntry *entry, Error *error)
{
    Queue *queue = submitter->queue;
    const char *key = submitter->batch_key;
    entry->number = 0;
    if (!key)
        return queue_submit(queue, job, entry, error);
    if (!queue_begin(queue, error))
        return false;
    Buffer cards = {0};
    bool found = false;
    bool sound = queue_get_note(queue, NOTE_BATCH, key, &cards, &found, error) &&
                 (!found || (queue_delete_note(queue, NOTE_BATCH, key, error) &&
                             queue_submit(queue, job, entry, error)));
    buffer_free(&cards);
    return queue_end(queue, sound, error);
}

/* A full queue makes a reader wait. What it has queued so far may be what makes room. */
static bool submit_when_there_is_room(Submitter *submitter, const NewJob *job, JobEntry *entry,
                                      Error *error)
{
    for (bool said = false; !submit_once(submitter, job, entry, error);) {
        if (error->code != EAGAIN)
            return false;
        if (!said && !submitter->held) {
            diag_report(DIAG_NOTE, NULL, "the queue is full; %s waits for room",
                        job->job->jct.name);
            said = true;
        }
        submitter_flush(submitter);
        if (submitter->failed || !queue_wait(submitter->queue, NULL, 0, -1, error))
            return false;
    }
    return true;
}

static JobStatus status_of(const Jct *jct)
{
    if (jct->jcl_error)
        return (JobStatus){JOB_JCL_ERROR, 0};
    return (JobStatus){jct->type_of_run == TYPRUN_RUN ? JOB_QUEUED : JOB_COMPLETED, 0};
}

static void tell_operator(const Jct *jct, JobNumber number)
{
    char id[JOB_ID_SIZE];
    for (size_t i = 0; i < jct->operator_messages.count; i++)
        diag_report(DIAG_NOTE, NULL, "%s %s says: %s", job_id_text(number, id), jct->name,
                    jct->operator_messages.items[i]);
}

bool submitter_add(Submitter *submitter, const Interpreter *in)
{
    const Jct *jct = &in->job.jct;
    Buffer listing = {0};
    listing_append(in, &listing);
    JobStatus status = validate_job(&submitter->smf, in, &listing) ? status_of(jct)
                                                                   : (JobStatus){JOB_JCL_ERROR, 0};
    NewJob job = {&in->job, buffer_text(&listing), in->staged, .status = status};
    JobEntry entry;
    Error error;
    bool queued = submit_when_there_is_room(submitter, &job, &entry, &error);
    buffer_free(&listing);
    if (!queued) {
        diag_error("job %s was not queued: %s", jct->name, error.text);
        submitter->failed |= error.code != EFBIG;
        return false;
    }
    if (!entry.number)
        return true;
    tell_operator(jct, entry.number);
    job_line_append(&submitter->lines, entry.number, entry.name, entry.status);
    if (!submitter->held++)
        submitter->held_since = jct->submission.read_end;
    if (submitter->held == MOST_HELD ||
        jct->submission.read_end - submitter->held_since >= MOST_HELD_MICROSECONDS)
        submitter_flush(submitter);
    return true;
}

bool submitter_close(Submitter *submitter)
{
    submitter_flush(submitter);
    queue_close(submitter->queue);
    buffer_free(&submitter->lines);
    return !submitter->failed;
}
