/*
 * JES3's scheduling, as policies over the one queue. batch370-jes3(7) describes them.
 *
 * Networks.  What a network knows is kept in notes, and changes in the transaction in which a job
 * arrives or ends. A job that has predecessors to wait for is WAITING.
 *
 * Setup and limits.  Nothing is ever granted or given back. A QUEUED job may start if what it needs
 * fits beside what the running jobs need, which is worked out afresh, under the queue's lock, when
 * an initiator asks. So a job gets all or nothing, and a crash can leave nothing reserved.
 * Only a network's DEVPOOL is stored, and it changes in the same transactions as the network.
 *
 * Deadlines.  Priorities are brought up to the clock when the queue is opened, and at each
 * selection. $BATCH370_CLOCK, as YYYY-MM-DDThh:mm in local time, sets that clock.
 *
 * A job with no JES3 statements, at a site with no limits, has no notes and passes through at once.
 */
#ifndef QUEUE_JES3_SCHEDULE_H
#define QUEUE_JES3_SCHEDULE_H

#include "queue/input.h"
#include "queue/jes3/policy.h"

/* Read on first use, and kept with the handle. */
const Policy *schedule_policy(Queue *queue, Error *error);
/* The job's own, else its class's, else the site's; or FAILURE_DEFAULT. */
FailureOption schedule_failure_option(Queue *queue, const Jct *jct);

/* Whether a QUEUED job would be passed over just now, for a limit or for want of a resource. */
bool schedule_is_blocked(Queue *queue, JobNumber number);
/* Appends a line for each thing that keeps the job from running; none if nothing does. */
bool schedule_explain(Queue *queue, JobNumber number, Buffer *out, Error *error);

/* Devices that DEVPOOL has reserved. */
typedef struct {
    char network[JOB_NAME_SIZE], pool[JOB_NAME_SIZE];
    uint32_t count;
    bool is_limit; /* the network may use no more than these */
} Fence;

/* What the operator has changed, and what networks have reserved. */
typedef struct {
    char mode[JOB_NAME_SIZE];  /* of selection; empty for the one that the member names */
    TextList disabled;         /* "CLASS NAME" or "GROUP NAME" */
    LIST(DeviceCount) offline; /* by pool */
    LIST(Fence) fences;
} Controls;

bool schedule_get_controls(Queue *queue, Controls *controls, Arena *arena, Error *error);
bool schedule_put_controls(Queue *queue, const Controls *controls, Error *error);
/* For each of the policy's pools, the devices that running jobs have. */
bool schedule_devices_in_use(Queue *queue, uint32_t *counts, Error *error);

#endif
