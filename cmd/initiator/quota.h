/* How much time, spool and disk a step may use. */
#ifndef INITIATOR_QUOTA_H
#define INITIATOR_QUOTA_H

#include "run.h"

/* CPU milliseconds: the least of what its own TIME=, its procedure's and the job's leave. 0: any.
 */
uint64_t step_cpu_limit(const Run *run);
/* Whether the job's own TIME=, or its cap if confined, is used up. */
bool job_is_out_of_time(const Run *run);

/* Whether the job has a limit that must be watched while a step runs. */
bool quota_needs_watching(const Run *run);
/* The bytes that a process has written, with those of the children that it has waited for. */
uint64_t quota_bytes_written(pid_t pid);
/* The abend for a limit that is passed, with its cause in `error`; else 0. */
uint32_t quota_check(Run *run, pid_t pid, Error *error);

#endif
