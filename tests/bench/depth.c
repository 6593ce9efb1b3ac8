/*
 * usage: depth SYSTEM JOBS ROUNDS
 * Queues so many jobs, then prints the seconds that each round of submit, select, end and purge
 * takes while the queue stays that long. The oldest job is selected, so it comes from the image.
 */
#include "base/diag.h"
#include "base/number.h"
#include "base/tool.h"
#include "queue/input.h"
#include "system/directory.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool submit(Queue *queue, const Job *job, Error *error)
{
    JobEntry entry;
    NewJob new_job = {.job = job, .listing = "//BENCH JOB\n//ONLY EXEC PGM=IEFBR14\n"};
    return queue_submit(queue, &new_job, &entry, error);
}

static bool run_round(Queue *queue, const Job *job, Error *error)
{
    JobEntry entry;
    return submit(queue, job, error) && queue_select(queue, &(Selection){0}, &entry, error) &&
           queue_end_job(queue, entry.number, (JobStatus){JOB_COMPLETED, 0}, error) &&
           queue_purge(queue, entry.number, error) && queue_sync(queue, error);
}

int main(int argc, char **argv)
{
    tool_start("depth");
    uint64_t jobs = 0;
    uint64_t rounds = 0;
    if (argc != 4 || !parse_number(argv[2], UINT32_MAX, &jobs) ||
        !parse_number(argv[3], UINT32_MAX, &rounds) || rounds == 0)
        return STATUS_MISUSE;
    Job job = {.jct = {.name = "BENCH", .job_class = 'A', .message_class = 'A'}};
    LIST_PUSH(&job.arena, &job.steps)->sct = (Sct){.name = "ONLY", .program = "IEFBR14"};

    Error error;
    char *system = system_open(argv[1], &error);
    Queue *queue = system ? queue_open(system, 0, &error) : NULL;
    bool ok = queue != NULL;
    for (uint64_t i = 0; ok && i < jobs; i++)
        ok = submit(queue, &job, &error);
    double began = now();
    for (uint64_t i = 0; ok && i < rounds; i++)
        ok = run_round(queue, &job, &error);
    if (ok)
        printf("%.9f\n", (now() - began) / (double)rounds);
    else
        diag_error("%s", error.text);
    queue_close(queue);
    job_free(&job);
    free(system);
    return ok ? STATUS_OK : STATUS_BAD_INPUT;
}
