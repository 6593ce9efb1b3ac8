/* Dispositions: what becomes of a data set when its step, or its job, ends. */
#ifndef INITIATOR_DISPOSE_H
#define INITIATOR_DISPOSE_H

#include "run.h"

typedef enum {
    ENDING_NORMAL,
    ENDING_ABEND,
    ENDING_UNDO, /* the step did not run, or is to run again: new data sets go, all others stay */
} Ending;

/* Whether the step's dispositions, or the job's last ones, would change what outlives the job. */
bool dispose_step_is_lasting(const Run *run);
bool dispose_job_is_lasting(const Run *run);

/* A disposition that cannot be done is a message, not an error. */
void dispose_dd(Run *run, size_t index, Ending ending);
void dispose_step(Run *run, Ending ending);
/* If the DD created a data set, deletes and uncatalogs that, with no message. */
void dispose_unmake(Run *run, const Dd *dd);
/* What was passed and never received, and JOBLIB. */
void dispose_job(Run *run, bool failed);

#endif
