/* The initiator's SMF records, and its installation exits. */
#ifndef INITIATOR_ACCOUNTING_H
#define INITIATOR_ACCOUNTING_H

#include "run.h"

/* The exits that these take may cancel the job. */
void account_job_start(Run *run);
/* False if IEFUSI has cancelled the job instead. */
bool account_step_start(Run *run);
void account_step_end(Run *run, bool is_restarted);
void account_job_end(Run *run);

/* A program's line "closed", for a DD of the concatenation that `first` begins. */
void account_use(Run *run, const Dd *first, Dd *dd, const StepLine *line);
/* Serves a program's request "smf". */
bool account_user_record(Run *run, const StepLine *request, Buffer *answer, Error *error);

/* The limit on a SYSOUT data set's records, with what IEFUSO adds to it. */
uint64_t account_output_limit(Run *run, const Dd *dd, uint64_t limit);
/* Whether IEFUTL has a say, so that the step's CPU limit is watched from here, not given to it. */
bool account_watches_time(const Run *run);
/* Whether that process group may go on. At the limit IEFUTL is asked for more. */
bool account_has_time(Run *run, pid_t group);

#endif
