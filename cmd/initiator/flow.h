/*
 * A job's way through its steps, and what is made durable on the way:
 *
 *     plan the step's DDs; save PHASE_RUNNING; sync
 *     create its data sets; run its program
 *     if a disposition changes what outlives the job: save PHASE_TERMINATING; sync
 *     do the dispositions; save PHASE_BETWEEN_STEPS, or end the job
 *
 * So a program never starts before the queue says that it may have, and nothing is deleted or
 * cataloged before the queue has the result that called for it. Whoever takes a job in
 * PHASE_RUNNING ends the step with ABEND SFF3; in PHASE_TERMINATING, does the dispositions again.
 */
#ifndef INITIATOR_FLOW_H
#define INITIATOR_FLOW_H

#include "worker.h"

/* As worker_run. With --recover it only terminates the interrupted step, and runs none. */
bool flow_run_job(Worker *worker, JobEntry *entry, Error *error);

#endif
