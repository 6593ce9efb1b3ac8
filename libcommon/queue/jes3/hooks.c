/* What happens as a job arrives and ends, and the small services that all the policies use. */
#include "queue/jes3/internal.h"

#include <stdlib.h>

const Policy *schedule_policy(Queue *queue, Error *error)
{
    if (queue->policy)
        return queue->policy;
    queue->policy = xcalloc(1, sizeof *queue->policy);
    if (!policy_read(queue->policy, queue->system, error))
        schedule_close(queue);
    return queue->policy;
}

void schedule_close(Queue *queue)
{
    if (queue->policy)
        policy_free(queue->policy);
    free(queue->policy);
    queue->policy = NULL;
}

FailureOption schedule_failure_option(Queue *queue, const Jct *jct)
{
    Error unused;
    const Jes3Main *main = &jct->jes3.main;
    const Policy *policy = schedule_policy(queue, &unused);
    if (main->failure || !policy)
        return main->failure;
    const ClassPolicy *of_class = policy_class_of(policy, main->job_class, jct->job_class);
    return of_class && of_class->failure ? of_class->failure : policy->failure;
}

bool record_load(Queue *queue, NoteKind kind, const char *key, const Table *table, void *record,
                 Arena *arena)
{
    Buffer bytes = {0};
    Error error;
    bool found = false;
    memset(record, 0, table->size);
    if (!queue_get_note(queue, kind, key, &bytes, &found, &error) ||
        !table_decode(table, record, bytes.data, bytes.length, arena, &error)) {
        found = store_fail(&queue->store, &error);
        memset(record, 0, table->size);
    }
    buffer_free(&bytes);
    return found;
}

void record_save(Queue *queue, NoteKind kind, const char *key, const Table *table,
                 const void *record)
{
    Buffer bytes = {0};
    Error error;
    table_encode(table, record, &bytes);
    if (!queue_put_note(queue, kind, key, buffer_text(&bytes), bytes.length, &error))
        store_fail(&queue->store, &error);
    buffer_free(&bytes);
}

void record_delete(Queue *queue, NoteKind kind, const char *key)
{
    Error error;
    if (!queue_delete_note(queue, kind, key, &error))
        store_fail(&queue->store, &error);
}

bool has_records(Queue *queue, NoteKind kind)
{
    return qcr_load(&queue->store, LIST_NOTES + kind).first != 0;
}

bool find_job_in_line(Queue *queue, JobNumber number, JobHeader *job)
{
    Error unused;
    return number && job_find(queue, number, job, &unused) && job->entry.status.state < JOB_RUNNING;
}

void set_job_priority(Queue *queue, JobHeader *job, uint32_t priority)
{
    job->entry.priority = (uint8_t)priority;
    job_enqueue(queue, job, job->entry.priority);
}

void flush_job(Queue *queue, JobHeader *job, const char *reason)
{
    job_log(queue, job, "%s FLUSHED: %s", job->entry.name, reason);
    job_finish(queue, job, (JobStatus){.state = JOB_FLUSHED});
}

/* A job that could never start must not wait. */
static void check_devices(Queue *queue, JobHeader *job, const Plan *plan, Arena *arena)
{
    const Policy *policy = queue->policy;
    for (size_t i = 0; i < policy->pools.count && !job_has_ended(job->entry.status); i++) {
        const DevicePool *pool = &policy->pools.items[i];
        uint32_t needed = plan_devices(plan, pool, 0);
        if (needed > pool->count)
            flush_job(queue, job,
                      arena_printf(
                          arena,
                          "IT NEEDS %u DEVICES OF POOL %s, WHICH HAS %u; SETUP=HWS MAY NEED FEWER",
                          needed, pool->name, pool->count));
    }
}

static void make_plan(Queue *queue, JobHeader *job, const Job *tables)
{
    const Jes3 *jes3 = &tables->jct.jes3;
    const ClassPolicy *of_class =
        policy_class_of(queue->policy, jes3->main.job_class, job->entry.job_class);
    if (of_class && of_class->priority != NO_PRIORITY && !tables->jct.has_priority)
        set_job_priority(queue, job, of_class->priority);
    if (*jes3->main.job_class && jes3->main.job_class[1] &&
        !policy_class(queue->policy, jes3->main.job_class))
        job_log(queue, job, "JES3INIT HAS NO CLASS %s, SO THE JOB IS IN CLASS %c",
                jes3->main.job_class, job->entry.job_class);
    job_header_save(&queue->store, job);

    Arena arena = {0};
    Plan plan = {.job = job->entry.number};
    if (plan_make(&plan, tables, queue->policy, &arena)) {
        if (jes3->main.deadline.type)
            deadline_begin(queue, job, &jes3->main.deadline, &plan);
        plan_save(queue, &plan);
        check_devices(queue, job, &plan, &arena);
    }
    arena_free(&arena);
}

void schedule_job_arrived(Queue *queue, JobHeader *job, const Job *tables)
{
    const Jes3 *jes3 = &tables->jct.jes3;
    bool has_policy = queue->policy->parameters.statements.count > 0;
    const Jes3Main *main = &jes3->main;
    bool has_statement = *main->job_class || main->setup || main->deadline.type || main->io_rate ||
                         main->logical_region;
    if ((has_policy || has_statement) && !job_has_ended(job->entry.status))
        make_plan(queue, job, tables);
    /* A job that is only scanned is no event for its network. */
    if (*jes3->net.id && tables->jct.type_of_run == TYPRUN_RUN)
        network_job_arrived(queue, job, &jes3->net);
}

/* A job on a branch that is not taken does not give up its network's devices. */
static void end_plan(Queue *queue, const JobHeader *job)
{
    Arena arena = {0};
    Plan plan;
    plan_load(queue, job->entry.number, &plan, &arena);
    if (plan.releases_devices && job->entry.status.state != JOB_FLUSHED)
        fence_remove(queue, plan.network);
    plan_delete(queue, job->entry.number);
    arena_free(&arena);
}

void schedule_job_ended(Queue *queue, const JobHeader *job)
{
    if (has_records(queue, NOTE_SCHEDULING))
        end_plan(queue, job);
    if (has_records(queue, NOTE_NETWORK))
        network_job_ended(queue, job);
}
