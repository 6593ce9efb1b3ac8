/* From the tables of an allocated step to the description that its program is given. */
#ifndef INITIATOR_DESCRIBE_H
#define INITIATOR_DESCRIBE_H

#include "run.h"

/* Where the data of one of the step's DDs lies. Strings are in the job's arena. */
bool describe_location(Run *run, size_t index, Location *location, Error *error);
/* Adds a DD: with no name, to the concatenation before it. */
bool describe_dd(Run *run, size_t index, StepDescription *description, Error *error);
/* Fills an empty description, which the caller frees whatever the result. */
bool describe_step(Run *run, StepDescription *description, Error *error);

#endif
