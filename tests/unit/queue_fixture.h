/* What the queue's unit tests share: an empty system for each test, and small jobs to put in it. */
#ifndef TESTS_QUEUE_FIXTURE_H
#define TESTS_QUEUE_FIXTURE_H

#include "base/file.h"
#include "queue/output.h"
#include "unit.h"

#include <stdlib.h>
#include <string.h>

static char *system_path;
static Queue *queue;
static Error error;

#define OK(call)                        \
    do {                                \
        if (!(call))                    \
            fail_msg("%s", error.text); \
    } while (0)

#define REFUSED(call, expected)                 \
    do {                                        \
        assert_false(call);                     \
        assert_int_equal(error.code, expected); \
    } while (0)

static inline Queue *open_another(unsigned flags)
{
    Queue *opened = queue_open(system_path, flags, &error);
    OK(opened);
    return opened;
}

static inline int make_system(__attribute__((unused)) void **state)
{
    const char *directory = getenv("TMPDIR");
    system_path = xprintf("%s/queue-XXXXXX", directory ? directory : "/tmp");
    assert_non_null(mkdtemp(system_path));
    queue = open_another(QUEUE_NO_RESTART);
    return 0;
}

static inline int remove_system(__attribute__((unused)) void **state)
{
    queue_close(queue);
    OK(remove_tree(system_path, &error));
    free(system_path);
    return 0;
}

#define QUEUE_TEST(name) cmocka_unit_test_setup_teardown(name, make_system, remove_system)

/* One step, with one DD. */
static inline Job small_job(char job_class, uint32_t priority)
{
    Job job = {
        .jct = {
            .name = "TEST", .job_class = job_class, .message_class = 'A', .priority = priority}};
    JobStep *step = LIST_PUSH(&job.arena, &job.steps);
    step->sct = (Sct){.name = "ONE", .program = "IEFBR14"};
    LIST_PUSH(&job.arena, &step->dds)->siot = (Siot){.name = "IN", .kind = DD_DUMMY};
    return job;
}

static inline JobNumber submit_job(Queue *to, Job *job)
{
    JobEntry entry;
    OK(queue_submit(to, &(NewJob){.job = job, .listing = "//TEST JOB\n"}, &entry, &error));
    job_free(job);
    return entry.number;
}

static inline JobNumber submit(char job_class, uint32_t priority)
{
    Job job = small_job(job_class, priority);
    return submit_job(queue, &job);
}

static inline JobNumber select_job(Queue *from, const char *classes)
{
    JobEntry entry;
    OK(queue_select(from, &(Selection){.classes = classes}, &entry, &error));
    return entry.number;
}

static inline JobEntry find(JobNumber number)
{
    JobEntry entry;
    OK(queue_find(queue, number, &entry, &error));
    return entry;
}

static const JobStatus completed = {.state = JOB_COMPLETED};

#endif
