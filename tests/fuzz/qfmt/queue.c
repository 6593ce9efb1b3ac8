/*
 * Damage that the checksums do not see, which only a fault in a tool could cause. Each four bytes
 * of the input change one byte of one record of a small queue, in a transaction that is thrown
 * away. The check must end without a crash; and if it finds nothing, so must reading every job.
 */
#include "qfmt.h"

#include "base/file.h"
#include "queue/internal.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char system_path[] = "/tmp/queue-fuzz-XXXXXX";
static Queue *queue;
static Error error;

static void clean_up(void)
{
    queue_close(queue);
    remove_tree(system_path, &error);
}

static void make_queue(void)
{
    QueueSettings settings = {.size = 100000, .track_records = 6};
    Job job = {.jct = {.name = "FUZZ", .job_class = 'A', .message_class = 'A'}};
    JobStep *step = LIST_PUSH(&job.arena, &job.steps);
    LIST_PUSH(&job.arena, &step->dds)->siot = (Siot){.name = "DD"};
    JobEntry entry;
    Sysout sysout = {.needs.output_class = 'A'};
    bool ok = mkdtemp(system_path) && (queue = queue_attach(system_path, &error)) &&
              store_lock(&queue->store, &error) &&
              queue_end(queue, store_format(&queue->store, &settings, 0, &error), &error);
    for (int i = 0; ok && i < 3; i++)
        ok = queue_submit(queue, &(NewJob){.job = &job, .listing = "//FUZZ JOB\n"}, &entry, &error);
    if (!ok || !queue_select(queue, &(Selection){0}, &entry, &error) ||
        !queue_add_sysout(queue, 1, &sysout, &error) ||
        !queue_end_job(queue, 1, (JobStatus){JOB_COMPLETED, 0}, &error) ||
        !queue_purge(queue, 2, &error) || !queue_put_note(queue, NOTE_MEMBER, "K", "V", 1, &error))
        abort();
    job_free(&job);
    atexit(clean_up);
}

static bool read_job(const JobEntry *entry, void *context)
{
    (void)context;
    Job job = {0};
    bool ok = queue_load(queue, entry->number, &job, &error);
    job_free(&job);
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!queue)
        make_queue();
    Store *store = &queue->store;
    if (!queue_begin(queue, &error))
        abort();
    RecordNumber records = track_header(&store->image.geometry, master_load(store).tracks);
    for (; size >= 4; data += 4, size -= 4) {
        RecordNumber at = FIRST_QCR + get16(data) % (records - FIRST_QCR);
        QueueRecord record = store_read(store, at);
        record.bytes[data[2] % RECORD_SIZE] = data[3];
        store_write(store, at, &record);
    }
    Buffer report = {0};
    if (find_faults(queue, &report) == 0 && !queue_visit(queue, JOBS_ALL, read_job, NULL, &error))
        abort();
    buffer_free(&report);
    queue_end(queue, false, &error);
    return 0;
}
