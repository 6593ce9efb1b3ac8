/* Worker processes, each on a channel that carries job numbers out and reports back. */
#include "pool.h"

#include "signals.h"

#include "base/diag.h"
#include "base/file.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

/* If the next job comes this soon, its first sync serves for the last job's line as well. */
enum { NEXT_JOB_MS = 2 };

static void send_report(int channel, ReportKind kind, JobNumber job)
{
    write_all(channel, &(Report){kind, job}, sizeof(Report));
}

static bool serve(Worker *worker, int channel, Error *error)
{
    for (;;) {
        JobNumber job;
        bool later;
        struct pollfd next = {channel, POLLIN, 0};
        if (poll(&next, 1, NEXT_JOB_MS) <= 0 && !worker_flush(worker, error))
            return false;
        if (read_all(channel, &job, sizeof job) != sizeof job)
            return true;
        if (signals_stop()) {
            send_report(channel, REPORT_LATER, job);
            return true;
        }
        if (!worker_attempt(worker, job, &later, error))
            return false;
        for (size_t i = 0; i < worker->submitted.count; i++)
            send_report(channel, REPORT_SUBMITTED, worker->submitted.items[i]);
        worker->submitted.count = 0;
        send_report(channel, later ? REPORT_LATER : REPORT_DONE, job);
    }
}

static int be_worker(Pool *pool, int channel, const Options *options, const Site *site)
{
    Worker worker;
    Error error;
    pool_close(pool);
    bool ok = worker_open(&worker, options, site, &error) && serve(&worker, channel, &error);
    return worker_close(&worker, ok, &error);
}

bool pool_start(Pool *pool, const Options *options, const Site *site, int *status)
{
    while (pool->count < options->workers) {
        int ends[2];
        Error error;
        pid_t pid = -1;
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
            error_errno(&error, "cannot start a worker");
        } else {
            pid = signals_fork(&error);
            close(ends[pid == 0 ? 0 : 1]);
            if (pid < 0)
                close(ends[0]);
        }
        if (pid < 0) {
            diag_warning("%s", error.text);
            return false;
        }
        if (pid == 0) {
            *status = be_worker(pool, ends[1], options, site);
            return true;
        }
        VECTOR_PUSH(pool)->channel = ends[0];
    }
    return false;
}

void pool_give(PoolMember *member, JobNumber job)
{
    member->busy = true;
    write_all(member->channel, &job, sizeof job);
}

bool pool_hear(PoolMember *member, Report *report)
{
    if (read_all(member->channel, report, sizeof *report) == sizeof *report) {
        member->busy = report->kind == REPORT_SUBMITTED;
        return true;
    }
    close(member->channel);
    *member = (PoolMember){.channel = -1};
    return false;
}

int pool_close(Pool *pool)
{
    for (size_t i = 0; i < pool->count; i++)
        if (pool->items[i].channel >= 0)
            close(pool->items[i].channel);
    free(pool->items);
    *pool = (Pool){0};
    return signals_wait_for_children();
}
