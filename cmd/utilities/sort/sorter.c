#include "sort/sorter.h"

#include "base/bytes.h"
#include "base/file.h"
#include "sort/merge.h"

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST_BATCH = 4 * 1024 * 1024,
    MOST_WORKERS = 16,
    COPIES_PER_WORKER = 3, /* of a batch: as it arrived, as entries, and as a run */
    ENTRY_COST = 32,
};

typedef struct {
    Sorter *sorter;
    pthread_t thread;
    bool busy, threaded, failed;
    Batch batch;
    RunMaker maker;
    Run run;
    Error error;
} Worker;

struct Sorter {
    const Keys *keys;
    ItemLayout layout;
    size_t memory, batch_limit, kept;
    const char *work_directory;
    int fd;
    uint64_t spilled;
    Batch filling;
    Worker workers[MOST_WORKERS];
    size_t worker_count;
    VECTOR(Run) runs;
    Merge *merge;
};

Sorter *sorter_open(const Keys *keys, size_t memory, const char *work_directory)
{
    cpu_set_t cores;
    size_t core_count = sched_getaffinity(0, sizeof cores, &cores) ? 1 : (size_t)CPU_COUNT(&cores);
    Sorter *sorter = xcalloc(1, sizeof *sorter);
    sorter->keys = keys;
    sorter->layout = item_layout(keys);
    sorter->memory = MAX(memory, (size_t)SORTER_LEAST_MEMORY);
    sorter->work_directory = work_directory;
    sorter->fd = -1;
    sorter->worker_count = MIN(core_count, (size_t)MOST_WORKERS);
    sorter->batch_limit = MIN(sorter->memory / 2 / (COPIES_PER_WORKER * sorter->worker_count + 1),
                              (size_t)LARGEST_BATCH);
    return sorter;
}

static void *work(void *argument)
{
    Worker *worker = argument;
    const Sorter *sorter = worker->sorter;
    Run *run = &worker->run;
    run_make(&worker->maker, sorter->keys, &worker->batch);
    if (run->bytes)
        memcpy(run->bytes, worker->maker.items.data, run->size);
    else if (!pwrite_all(sorter->fd, worker->maker.items.data, run->size, run->offset))
        worker->failed = !error_errno(&worker->error, "cannot write the work file");
    return NULL;
}

static bool collect(Worker *worker, Error *error)
{
    if (worker->busy && worker->threaded)
        pthread_join(worker->thread, NULL);
    worker->busy = false;
    if (worker->failed)
        *error = worker->error;
    return !worker->failed;
}

static bool open_work_file(Sorter *sorter, Error *error)
{
    if (sorter->fd < 0)
        sorter->fd = scratch_file_open(sorter->work_directory, error);
    return sorter->fd >= 0;
}

/* Decides where the next run goes. Its size is known before it is sorted. */
static bool place_run(Sorter *sorter, Run *run, Error *error)
{
    *run = (Run){.size = sorter->filling.records.length +
                         sorter->filling.count * sorter->layout.stored};
    if (sorter->kept + run->size <= sorter->memory / 2) {
        run->bytes = xmalloc(run->size);
        sorter->kept += run->size;
    } else {
        run->offset = sorter->spilled;
        sorter->spilled += run->size;
    }
    *VECTOR_PUSH(&sorter->runs) = *run;
    return run->bytes || open_work_file(sorter, error);
}

/* The last batch is sorted by the caller's thread, so a small sort starts none. */
static bool hand_over(Sorter *sorter, bool last, Error *error)
{
    Worker *worker = &sorter->workers[sorter->runs.count % sorter->worker_count];
    if (!collect(worker, error) || !place_run(sorter, &worker->run, error))
        return false;
    Batch empty = {.records = worker->batch.records};
    empty.records.length = 0;
    worker->batch = sorter->filling;
    sorter->filling = empty;
    worker->sorter = sorter;
    worker->busy = true;
    worker->threaded = !last && pthread_create(&worker->thread, NULL, work, worker) == 0;
    if (!worker->threaded)
        work(worker);
    return true;
}

bool sorter_put(Sorter *sorter, const uint8_t *record, size_t length, Error *error)
{
    Batch *batch = &sorter->filling;
    uint8_t *to = buffer_reserve(&batch->records, ITEM_HEADER + length);
    put16(to, length);
    memcpy(to + ITEM_HEADER, record, length);
    batch->records.length += ITEM_HEADER + length;
    batch->count++;
    size_t cost = batch->records.length + batch->count * (sorter->keys->length + ENTRY_COST);
    return cost < sorter->batch_limit || hand_over(sorter, false, error);
}

static bool release_workers(Sorter *sorter, Error *error)
{
    bool ok = true;
    for (size_t i = 0; i < sorter->worker_count; i++) {
        ok = collect(&sorter->workers[i], error) && ok;
        buffer_free(&sorter->workers[i].batch.records);
        run_maker_free(&sorter->workers[i].maker);
    }
    buffer_free(&sorter->filling.records);
    return ok;
}

/* Merges `count` neighbouring runs into one at the end of the work file. */
static bool combine(Sorter *sorter, const Run *runs, size_t count, Run *result, Error *error)
{
    Merge *merge = merge_open(runs, count, sorter->layout, sorter->fd);
    Buffer out = {0};
    uint64_t start = sorter->spilled;
    const uint8_t *item;
    bool ok;
    do {
        ok = merge_next(merge, &item, error);
        if (item)
            buffer_append(&out, item, ITEM_HEADER + sorter->layout.stored + get16(item));
        if (ok && (!item || out.length >= MERGE_WINDOW)) {
            ok = pwrite_all(sorter->fd, out.data, out.length, sorter->spilled) ||
                 error_errno(error, "cannot write the work file");
            sorter->spilled += out.length;
            out.length = 0;
        }
    } while (ok && item);
    buffer_free(&out);
    merge_close(merge);
    *result = (Run){NULL, start, sorter->spilled - start};
    return ok;
}

/* Makes passes until the runs are few enough for each to have a window. */
static bool reduce_runs(Sorter *sorter, Error *error)
{
    size_t most = sorter->memory / 2 / MERGE_WINDOW;
    while (sorter->fd >= 0 && sorter->runs.count > most) {
        Run *runs = sorter->runs.items;
        size_t made = 0;
        for (size_t at = 0; at < sorter->runs.count; at += most) {
            size_t count = MIN(most, sorter->runs.count - at);
            Run result;
            if (!combine(sorter, runs + at, count, &result, error))
                return false;
            for (Run *used = runs + at; used < runs + at + count; used++) {
                if (!used->bytes)
                    fallocate(sorter->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                              (off_t)used->offset, (off_t)used->size);
                free(used->bytes);
                used->bytes = NULL;
            }
            runs[made++] = result;
        }
        sorter->runs.count = made;
    }
    return true;
}

bool sorter_get(Sorter *sorter, Sorted *next, Error *error)
{
    if (!sorter->merge) {
        if ((sorter->filling.count && !hand_over(sorter, true, error)) ||
            !release_workers(sorter, error) || !reduce_runs(sorter, error))
            return false;
        sorter->merge =
            merge_open(sorter->runs.items, sorter->runs.count, sorter->layout, sorter->fd);
    }
    const uint8_t *item;
    bool ok = merge_next(sorter->merge, &item, error);
    *next = item ? (Sorted){item + sorter->layout.key_at,
                            item + ITEM_HEADER + sorter->layout.stored, get16(item)}
                 : (Sorted){0};
    return ok;
}

uint64_t sorter_spilled_bytes(const Sorter *sorter)
{
    return sorter->spilled;
}

void sorter_close(Sorter *sorter)
{
    if (!sorter)
        return;
    Error ignored;
    release_workers(sorter, &ignored);
    merge_close(sorter->merge);
    for (size_t i = 0; i < sorter->runs.count; i++)
        free(sorter->runs.items[i].bytes);
    free(sorter->runs.items);
    if (sorter->fd >= 0)
        close(sorter->fd);
    free(sorter);
}
