/* Finds the jobs of a network that would wait for ever, or not long enough. */
#include "check/network.h"

enum { MOST_NAMES_SHOWN = 12 };

static NetworkJob *job_named(Networks *networks, const char *network, const char *name)
{
    const char *key = arena_printf(&networks->arena, "%s.%s", network, name);
    void **slot = map_slot(&networks->by_key, key, strlen(key));
    if (!*slot) {
        NetworkJob *job = *slot = ARENA_NEW(&networks->arena, NetworkJob);
        job->key = key;
        *LIST_PUSH(&networks->arena, &networks->jobs) = job;
    }
    return *slot;
}

static void add_successor(Networks *networks, NetworkJob *job, NetworkJob *successor)
{
    *LIST_PUSH(&networks->arena, &job->successors) = successor;
    successor->predecessors++;
}

void networks_add(Networks *networks, Interpreter *in, uint32_t serial)
{
    const Jes3Net *net = &in->job.jct.jes3.net;
    if (!*net->id)
        return;
    NetworkJob *job = job_named(networks, net->id, in->job.jct.name);
    if (job->present) {
        report_add(&in->report, at_name(in->net_statement), W_DUPLICATE_NAME,
                   "network %s has a job %s already, so this one is taken as its resubmission",
                   net->id, in->job.jct.name);
        return;
    }
    job->present = true;
    job->serial = serial;
    job->hold_count = net->hold_count;
    job->normal = net->normal;
    job->abnormal = net->abnormal;
    job->card = card_keep(&networks->arena, at_name(in->net_statement).card);
    for (size_t i = 0; i < net->successors.count; i++)
        add_successor(networks, job, job_named(networks, net->id, net->successors.items[i]));
    if (*net->other_net)
        add_successor(networks, job, job_named(networks, net->other_net, net->other_job));
}

static const char *name_of(const NetworkJob *job)
{
    return strchr(job->key, '.') + 1;
}

static Where where_of(const NetworkJob *job)
{
    return at_card(&job->card, strlen("//*"));
}

/* `last` releases `first`, from which the search came to it. */
static void report_cycle(Report *report, const NetworkJob *first, const NetworkJob *last)
{
    const char *path = name_of(first);
    size_t shown = 0;
    for (const NetworkJob *job = last; job != first && shown <= MOST_NAMES_SHOWN;
         job = job->reached_from)
        path = arena_printf(report->arena, "%s -> %s",
                            ++shown > MOST_NAMES_SHOWN ? "..." : name_of(job), path);
    report_add(report, where_of(last), E_NETWORK_CYCLE, "%s -> %s", name_of(first), path);
}

/* Depth first, and without recursion, since a chain may be thousands of jobs long. */
static void find_cycles(NetworkJob *start, Report *report)
{
    start->search = SEARCH_ON_PATH;
    for (NetworkJob *job = start; job;) {
        if (job->next_successor == job->successors.count) {
            job->search = SEARCH_DONE;
            job = job->reached_from;
            continue;
        }
        NetworkJob *next = job->successors.items[job->next_successor++];
        if (next->search == SEARCH_ON_PATH) {
            report_cycle(report, next, job);
        } else if (next->search == SEARCH_NEW) {
            next->search = SEARCH_ON_PATH;
            next->reached_from = job;
            job = next;
        }
    }
}

static void check_counts(const NetworkJob *job, Report *report)
{
    bool decrements = job->normal <= NET_DECREMENT || job->abnormal == NET_DECREMENT;
    if (job->hold_count > job->predecessors) {
        report_add(
            report, where_of(job), W_NEVER_RELEASED,
            "%s has NHOLD=%u, but is released by %u of these jobs, so its count never reaches zero",
            name_of(job), job->hold_count, job->predecessors);
        report_cure(report,
                    "that is right only if the operator or a job from elsewhere releases it");
    } else if (job->hold_count && !decrements) {
        report_add(report, where_of(job), W_NEVER_RELEASED,
                   "neither NORMAL nor ABNORMAL is D, so the count of %s never reaches zero",
                   name_of(job));
    } else if (job->hold_count < job->predecessors) {
        report_add(report, where_of(job), W_EARLY_RELEASE,
                   "%s has NHOLD=%u, but is released by %u, and so will not wait for them all",
                   name_of(job), job->hold_count, job->predecessors);
    }
}

static void check_successors(const NetworkJob *job, Report *report)
{
    for (size_t i = 0; i < job->successors.count; i++) {
        const NetworkJob *successor = job->successors.items[i];
        const char *name = name_of(successor);
        const char *written = strstr(job->card.line.text + strlen("//*NET"), name);
        if (!successor->present)
            report_add(report,
                       written ? at_card(&job->card, (size_t)(written - job->card.line.text))
                               : at_card(&job->card, i),
                       W_MISSING_SUCCESSOR, "%s releases %s, which is missing from network %.*s",
                       name_of(job), name, (int)(name - 1 - successor->key), successor->key);
    }
}

void networks_check(Networks *networks, Report *report)
{
    for (size_t i = 0; i < networks->jobs.count; i++) {
        NetworkJob *job = networks->jobs.items[i];
        if (!job->present)
            continue;
        if (job->search == SEARCH_NEW)
            find_cycles(job, report);
        check_counts(job, report);
        check_successors(job, report);
    }
}

void networks_free(Networks *networks)
{
    map_free(&networks->by_key);
    arena_free(&networks->arena);
}
