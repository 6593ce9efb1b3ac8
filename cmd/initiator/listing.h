/* The initiator's messages in a job's listing, worded as MVS 3.8 words them. */
#ifndef INITIATOR_LISTING_H
#define INITIATOR_LISTING_H

#include "run.h"

#include "job/condition.h"

/* A line of the system messages, or of the job log. Control characters are made visible. */
void listing_message(Run *run, const char *format, ...) PRINTF_LIKE(2, 3);
/* A line for the job log and the system log; for the job log alone; for the system log alone. */
void listing_log(Run *run, const char *format, ...) PRINTF_LIKE(2, 3);
void listing_note(Run *run, const char *format, ...) PRINTF_LIKE(2, 3);
void listing_announce(const Run *run, uint32_t routing, const char *text);
/* Our own words, under the message that they explain. */
void listing_explain(Run *run, const char *text);

typedef struct {
    char text[3 * JOB_NAME_SIZE];
} StepTitle;

/* "PAYROLL ASM", or inside a procedure "PAYROLL ASM CALLER". */
StepTitle listing_title(const Run *run);

void listing_job_started(Run *run);
void listing_job_ended(Run *run);

/* IEF236I, and an IEF237I for each DD of the step. */
void listing_allocation(Run *run);
void listing_allocated(Run *run, const Dd *dd);
/* The error's code says which message: see allocate.h. */
void listing_allocation_failed(Run *run, const char *ddname, const Error *error);
/* IEF285I, or with a reason the message `id`. */
void listing_disposition(Run *run, const Dd *dd, const char *id, const char *what);

void listing_step_skipped(Run *run, Verdict verdict);
void listing_step_not_executed(Run *run);
void listing_step_result(Run *run);
void listing_step_times(Run *run);

#endif
