/* Dependent job control: what the arrival and the end of a job do to its network. */
#include "queue/jes3/network_store.h"

uint32_t network_remaining(const NetworkMember *member)
{
    int64_t remaining = member->hold_count;
    remaining -= member->normal <= NET_DECREMENT ? member->ended : 0;
    remaining -= member->abnormal == NET_DECREMENT ? member->failed : 0;
    return (uint32_t)MAX(remaining, 0);
}

/* Why the member is not to run, or NULL. */
static const char *reason_to_flush(const NetworkMember *member)
{
    if (member->flushed)
        return "A PREDECESSOR WAS FLUSHED";
    if (member->normal == NET_FLUSH && member->ended)
        return "A PREDECESSOR ENDED NORMALLY, AND THIS JOB HAS NORMAL=F";
    return member->abnormal == NET_FLUSH && member->failed
               ? "A PREDECESSOR FAILED, AND THIS JOB HAS ABNORMAL=F"
               : NULL;
}

/* Adds the member's outcome to the counts of its successors, or takes it back. */
static void tell_successors(NetworkWork *work, const NetworkMember *member, bool takes_back)
{
    for (size_t i = 0; i < member->successors.count; i++) {
        NetworkMember successor;
        if (!member_load(work, member->successors.items[i], &successor))
            continue;
        uint32_t *count = member->state == NETWORK_JOB_ENDED    ? &successor.ended
                          : member->state == NETWORK_JOB_FAILED ? &successor.failed
                                                                : &successor.flushed;
        bool was_open = member_is_open(&successor);
        *count = takes_back ? *count - (*count > 0) : *count + 1;
        member_save(work, &successor, was_open);
        if (!takes_back)
            *LIST_PUSH(&work->arena, &work->unsettled) = successor.key;
    }
}

void member_end(NetworkWork *work, NetworkMember *member, NetworkJobState state)
{
    member->state = state;
    member_save(work, member, true);
    tell_successors(work, member, false);
}

static void settle_member(NetworkWork *work, const char *key)
{
    NetworkMember member;
    Network network;
    JobHeader job;
    if (!member_load(work, key, &member) || member.state != NETWORK_JOB_ACTIVE ||
        !find_job_in_line(work->queue, member.job, &job))
        return;
    /* One that has begun, and is only back in line for a restart, is past all this. */
    const char *reason = job.entry.started ? NULL : reason_to_flush(&member);
    if (reason) {
        /* In this order, so that the job's end finds nothing left to do, and does not recur. */
        member_end(work, &member, NETWORK_JOB_FLUSHED);
        flush_job(work->queue, &job, reason);
        return;
    }
    network_load(work, network_id_of(work, key), &network);
    bool waits = network.held || (network_remaining(&member) && !job.entry.started);
    if (waits != ((job.entry.holds & HOLD_NETWORK) != 0)) {
        job.entry.holds ^= HOLD_NETWORK;
        job_enqueue(work->queue, &job, job.entry.priority);
    }
}

void network_settle(NetworkWork *work)
{
    for (size_t i = 0; i < work->unsettled.count && !work->queue->store.failed; i++)
        settle_member(work, work->unsettled.items[i]);
    for (size_t i = 0; i < work->touched.count; i++) {
        Network network;
        if (network_load(work, work->touched.items[i], &network) && !network.open)
            network_remove(work, work->touched.items[i]);
    }
    arena_free(&work->arena);
}

static NetworkJobState outcome_of(JobStatus status)
{
    if (status.state == JOB_COMPLETED)
        return NETWORK_JOB_ENDED;
    return status.state == JOB_FLUSHED ? NETWORK_JOB_FLUSHED : NETWORK_JOB_FAILED;
}

void network_job_ended(Queue *queue, const JobHeader *job)
{
    NetworkWork work = {.queue = queue};
    NetworkMember member;
    if (member_of_job(&work, job, &member))
        member_end(&work, &member, outcome_of(job->entry.status));
    network_settle(&work);
}

static void hold_for_operator(Queue *queue, JobHeader *job)
{
    job->entry.holds |= HOLD_OPERATOR;
    job_enqueue(queue, job, job->entry.priority);
}

/* The network has had a job of this name, which is still there or ended normally. */
static void turn_away(NetworkWork *work, JobHeader *job, const Jes3Net *net,
                      const NetworkMember *member)
{
    char id[JOB_ID_SIZE];
    const char *cure = arena_printf(&work->arena, "*F N,ID=%s,C ENDS THAT NETWORK", net->id);
    job_id_text(member->job, id);
    if (job_has_ended(job->entry.status))
        return;
    if (member->state == NETWORK_JOB_ACTIVE) {
        flush_job(
            work->queue, job,
            arena_printf(&work->arena, "NETWORK %s HAS IT ALREADY, AS %s; %s", net->id, id, cure));
    } else if (net->resubmission == RESUBMIT_FLUSH) {
        flush_job(
            work->queue, job,
            arena_printf(&work->arena, "IT HAS ENDED NORMALLY, AS %s, AND HAS NRCMP=FLSH", id));
    } else if (net->resubmission == RESUBMIT_HOLD) {
        job_log(work->queue, job, "%s IS HELD: IT HAS ENDED NORMALLY IN NETWORK %s, AS %s; %s",
                job->entry.name, net->id, id, cure);
        hold_for_operator(work->queue, job);
    }
}

static void add_successor(NetworkWork *work, NetworkMember *member, const char *key)
{
    NetworkMember successor;
    for (size_t i = 0; i < member->successors.count; i++)
        if (strcmp(member->successors.items[i], key) == 0)
            return;
    *LIST_PUSH(&work->arena, &member->successors) = key;
    member_enter(work, key, &successor);
}

static void join(NetworkWork *work, JobHeader *job, const Jes3Net *net, NetworkMember *member)
{
    if (member->state != NETWORK_JOB_MISSING) {
        tell_successors(work, member, true);
        member_load(work, member->key, member);
    }
    bool was_open = member_is_open(member);
    /* Before it came, the operator may have lowered its count; after, it starts afresh. */
    member->hold_count = (member->job ? 0 : member->hold_count) + (int32_t)net->hold_count;
    member->state = NETWORK_JOB_ACTIVE;
    member->job = job->entry.number;
    member->normal = net->normal;
    member->abnormal = net->abnormal;
    member->keeps = net->keep_after_abend;
    member->successors.count = 0;
    for (size_t i = 0; i < net->successors.count; i++)
        add_successor(work, member, member_key(work, net->id, net->successors.items[i]));
    if (*net->other_net)
        add_successor(work, member, member_key(work, net->other_net, net->other_job));
    member_save(work, member, was_open);
    if (net->pool.count)
        fence_raise(work->queue, job, net);

    if (job_has_ended(job->entry.status))
        member_end(work, member, outcome_of(job->entry.status));
    else if (net->operator_hold)
        hold_for_operator(work->queue, job);
    *LIST_PUSH(&work->arena, &work->unsettled) = member->key;
}

void network_job_arrived(Queue *queue, JobHeader *job, const Jes3Net *net)
{
    NetworkWork work = {.queue = queue};
    NetworkMember member;
    member_enter(&work, member_key(&work, net->id, job->entry.name), &member);
    if (member.state == NETWORK_JOB_ACTIVE || member.state == NETWORK_JOB_ENDED)
        turn_away(&work, job, net, &member);
    else
        join(&work, job, net, &member);
    network_settle(&work);
    *job = job_header_load(&queue->store, job->at);
}
