/*
 * System restart: what becomes of work whose owner has died. Live work is never touched.
 *
 *     output being written   queued again at priority 14; what was written is not repeated
 *     job between steps      queued again at priority 14, to go on with its next step
 *     job in a step          `initiator --system DIR --recover JOB` is run, and waited for
 *
 * Only the initiator knows how to terminate a step. With --recover it opens the queue with
 * QUEUE_NO_RESTART and calls queue_take. It ends a step that was running as ABEND SFF3, or
 * finishes a termination. Then it calls queue_end_job or, if steps remain or a restart was asked
 * for, queue_requeue. It runs no step, prints nothing on standard output, and exits 0.
 */
#ifndef QUEUE_RESTART_H
#define QUEUE_RESTART_H

#include "queue/input.h"

/* Told, in words, what was done with each job. */
typedef void RestartReport(const JobEntry *entry, const char *action, void *context);

/* Costs as much as there is work in hand. With no `report`, notes go to standard error. */
bool queue_restart(Queue *queue, RestartReport *report, void *context, Error *error);
/* Removes spool directories that belong to no job, and counts them. Reads the whole spool. */
bool queue_sweep_spool(Queue *queue, size_t *removed, Error *error);

#endif
