/* Workers that each take the next eligible job, by class and priority. */
#include "selection.h"

#include "signals.h"

#include "base/diag.h"
#include "base/tool.h"

#include "queue/outserv.h"

#include <stdatomic.h>
#include <sys/mman.h>

/* How often a draining worker with nothing to do looks whether the others still have a job. */
enum { SIBLING_CHECK_MS = 20 };

static bool recover(Worker *worker, Error *error)
{
    JobEntry entry;
    bool taken;
    if (!queue_take(worker->queue, worker->options->recover, &entry, &taken, error))
        return error->code == ENOENT; /* another process has seen to it, and it is purged */
    return !taken || (worker_run(worker, &entry, error) && worker_sync(worker, error));
}

static bool run_next(Worker *worker, bool *found, Error *error)
{
    Selection selection = {.classes = worker->options->classes};
    JobEntry entry;
    if (!queue_select(worker->queue, &selection, &entry, error))
        return false;
    *found = entry.number != 0;
    if (*found && !worker_run(worker, &entry, error))
        return false;
    if (*found && entry.status.state != JOB_QUEUED)
        worker_report(worker, &entry);
    worker->submitted.count = 0;
    return outserv_start_dynamic_writer(worker->queue, error);
}

/* A draining worker stays while another is busy, since that one's job may release more. */
static bool take_jobs(Worker *worker, atomic_uint *busy, Error *error)
{
    bool draining = worker->options->mode == MODE_DRAIN;
    while (!signals_stop()) {
        bool found = true, ok = true;
        ++*busy;
        while (ok && found && !signals_stop())
            ok = run_next(worker, &found, error);
        bool last = --*busy == 0;
        if (!ok || (draining && last))
            return ok;
        struct pollfd event = signals_event();
        if (!worker_flush(worker, error) ||
            !queue_wait(worker->queue, &event, 1, draining ? SIBLING_CHECK_MS : -1, error))
            return false;
    }
    return true;
}

static int work(const Options *options, const Site *site, atomic_uint *busy)
{
    Worker worker;
    Error error;
    bool ok = worker_open(&worker, options, site, &error) &&
              (options->mode == MODE_RECOVER ? recover(&worker, &error)
                                             : take_jobs(&worker, busy, &error));
    return worker_close(&worker, ok, &error);
}

int select_jobs(const Options *options, const Site *site)
{
    atomic_uint *busy =
        mmap(NULL, sizeof *busy, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (busy == MAP_FAILED) {
        diag_error("out of memory");
        return STATUS_TOOL_FAILED;
    }
    pid_t pid = 1;
    /* This process is the last of the workers. */
    for (unsigned i = 1; pid > 0 && i < options->workers; i++) {
        Error error;
        if ((pid = signals_fork(&error)) < 0)
            diag_warning("%s", error.text);
    }
    int status = work(options, site, busy);
    int others = signals_wait_for_children();
    munmap(busy, sizeof *busy);
    return MAX(status, others);
}
