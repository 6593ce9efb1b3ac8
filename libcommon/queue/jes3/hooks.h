/* Where the queue calls on the scheduling policies. All but the first two need a transaction. */
#ifndef QUEUE_JES3_HOOKS_H
#define QUEUE_JES3_HOOKS_H

#include "queue/internal.h"
#include "queue/jes3/schedule.h"

void schedule_close(Queue *queue);
/* Raises the priorities that deadlines have come to ask for. */
bool schedule_keep_time(Queue *queue, Error *error);

/* The job has just been queued, or has ended for a JCL error. Its header is brought up to date. */
void schedule_job_arrived(Queue *queue, JobHeader *job, const Job *tables);
void schedule_job_ended(Queue *queue, const JobHeader *job);

/* Whether there is any limit or resource to consider. If not, the other two need not be called. */
bool schedule_has_say(Queue *queue);
/* The job for this selection, or 0. Those that it passes over grow older. */
RecordNumber schedule_select(Queue *queue, const Selection *selection);
bool schedule_may_start(Queue *queue, const JobHeader *job);

#endif
