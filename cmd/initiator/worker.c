/* What a worker keeps from job to job: its queue, its job lines and its dedicated data sets. */
#include "worker.h"

#include "flow.h"

#include "base/diag.h"
#include "base/file.h"
#include "base/tool.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool worker_open(Worker *worker, const Options *options, const Site *site, Error *error)
{
    static const unsigned flags[] = {
        [MODE_LINES] = QUEUE_JOIN_RUN, [MODE_RECOVER] = QUEUE_NO_RESTART};
    const char *run_name = options->mode == MODE_LINES ? getenv(RUN_VARIABLE) : NULL;
    *worker = (Worker){.options = options, .site = site};
    worker->run_name = run_name ? xstrdup(run_name) : NULL;
    worker->queue = queue_open(options->system, flags[options->mode], error);
    unsetenv(RUN_VARIABLE); /* a pipeline that a step runs is no part of this one */
    return worker->queue && smf_open(&worker->smf, options->system, error);
}

int worker_close(Worker *worker, bool ok, Error *error)
{
    Error second;
    if (worker->queue && !worker_flush(worker, ok ? error : &second))
        ok = false;
    if (!ok)
        diag_error("%s", error->text);
    if (worker->output_failure && worker->output_failure != EPIPE)
        diag_error("cannot write standard output: %s", strerror(worker->output_failure));
    if (worker->dedicated)
        remove_tree(worker->dedicated, &second);
    smf_close(&worker->smf);
    enq_close(worker->slot);
    queue_close(worker->queue);
    free(worker->dedicated);
    free(worker->submitted.items);
    free(worker->run_name);
    buffer_free(&worker->lines);
    return ok && !worker->output_failure ? worker->status : STATUS_TOOL_FAILED;
}

void worker_report(Worker *worker, const JobEntry *entry)
{
    job_line_append(&worker->lines, entry->number, entry->name, entry->status);
    if (worker->options->mode == MODE_LINES)
        worker->status =
            MAX(worker->status, job_exit_status(entry->status, worker->options->max_rc));
}

/* A line at a time, so that those of several workers never mix. */
bool worker_sync(Worker *worker, Error *error)
{
    if (!queue_sync(worker->queue, error))
        return false;
    const char *line = buffer_text(&worker->lines);
    worker->lines.length = 0;
    for (size_t length; (length = strcspn(line, "\n")); line += length + 1)
        if (!worker->output_failure && !write_all(STDOUT_FILENO, line, length + 1)) {
            worker->output_failure = errno;
            raise(SIGUSR1);
        }
    return true;
}

bool worker_flush(Worker *worker, Error *error)
{
    return worker->lines.length == 0 || worker_sync(worker, error);
}

bool worker_run(Worker *worker, JobEntry *entry, Error *error)
{
    char id[JOB_ID_SIZE];
    return flow_run_job(worker, entry, error) ||
           error_prefix(error, "%s", job_id_text(entry->number, id));
}

static bool serves_class(const Worker *worker, const JobEntry *entry)
{
    return !worker->options->classes || strchr(worker->options->classes, entry->job_class);
}

bool worker_is_done_with(Worker *worker, const JobEntry *entry)
{
    ClassState state = {0};
    Error unused;
    if (entry->status.state != JOB_QUEUED)
        return job_has_ended(entry->status) || entry->status.state == JOB_HELD;
    queue_class_state(worker->queue, CLASS_INPUT, entry->job_class, &state, &unused);
    return state.held || !serves_class(worker, entry);
}

static bool take(Worker *worker, JobNumber number, JobEntry *entry, bool *taken, Error *error)
{
    *taken = false;
    if (worker->options->classes) {
        if (!queue_find(worker->queue, number, entry, error))
            return false;
        if (!serves_class(worker, entry))
            return true;
    }
    return queue_take(worker->queue, number, entry, taken, error);
}

bool worker_attempt(Worker *worker, JobNumber number, bool *later, Error *error)
{
    JobEntry entry;
    bool taken;
    *later = false;
    if (!take(worker, number, &entry, &taken, error)) {
        if (error->code != ENOENT)
            return false;
        diag_error("%s", error->text);
        worker->status = STATUS_TOOL_FAILED;
        return true;
    }
    if (taken && !worker_run(worker, &entry, error))
        return false;
    *later = !worker_is_done_with(worker, &entry);
    if (!*later)
        worker_report(worker, &entry);
    return true;
}

/* The lowest number whose lock is free. What a dead worker left under it is thrown away. */
static bool claim_slot(Worker *worker, Error *error)
{
    for (uint32_t number = 1;; number++) {
        Resource slot = {"SYSZDED", &number, sizeof number, true};
        if (enq_take(worker->slot, &slot, false, error)) {
            worker->dedicated = xprintf("%s/dedicated/%u", worker->options->system, number);
            return remove_tree(worker->dedicated, error) &&
                   make_directories(worker->dedicated, S_IRWXU, error);
        }
        if (error->code != EAGAIN)
            return false;
    }
}

const char *worker_dedicated(Worker *worker, Error *error)
{
    if (!worker->slot) {
        Catalog *catalog = catalog_open(worker->options->system, NULL, error);
        worker->slot = catalog ? enq_open(catalog, 0, error) : NULL;
        catalog_close(catalog);
    }
    return worker->dedicated || (worker->slot && claim_slot(worker, error)) ? worker->dedicated
                                                                            : NULL;
}
