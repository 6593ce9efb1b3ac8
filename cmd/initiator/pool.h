/* The workers to which the dispatcher hands the jobs that are named on standard input. */
#ifndef INITIATOR_POOL_H
#define INITIATOR_POOL_H

#include "worker.h"

typedef enum {
    REPORT_DONE,      /* its line is printed, or soon will be */
    REPORT_LATER,     /* it cannot be run yet */
    REPORT_SUBMITTED, /* the job in hand wrote this one to the internal reader */
} ReportKind;

typedef struct {
    ReportKind kind;
    JobNumber job;
} Report;

typedef struct {
    int channel; /* -1 once the worker has gone */
    bool busy;
} PoolMember;

typedef VECTOR(PoolMember) Pool;

/*
 * Starts options->workers processes. In each of them it returns only when the pool is closed, with
 * true, and `status` is what that process is to exit with.
 */
bool pool_start(Pool *pool, const Options *options, const Site *site, int *status);
void pool_give(PoolMember *member, JobNumber job);
/* Reads a report from a member whose channel is ready. False if the worker has gone. */
bool pool_hear(PoolMember *member, Report *report);
/* Waits for the workers, and gives their highest exit status. */
int pool_close(Pool *pool);

#endif
