/* Allocation while a step runs. Errors are as in allocate.h. */
#ifndef INITIATOR_DYNAMIC_H
#define INITIATOR_DYNAMIC_H

#include "run.h"

/* Each serves a request line, and appends any lines of its own to the answer. */
bool dynamic_allocate(Run *run, const StepLine *request, Buffer *answer, Error *error);
bool dynamic_free(Run *run, const StepLine *request, Buffer *answer, Error *error);
bool dynamic_reserve(Run *run, const StepLine *request, Buffer *answer, Error *error);

/* Counts the I/O of a line "closed", and frees a DD that has FREE=CLOSE. */
bool dynamic_closed(Run *run, const StepLine *line, Error *error);

#endif
