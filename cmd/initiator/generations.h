/* Relative generation numbers, which mean the same from a job's first use of a group to its end. */
#ifndef INITIATOR_GENERATIONS_H
#define INITIATOR_GENERATIONS_H

#include "run.h"

/* The whole name for a DD with DSN=GROUP(n). Errors are as in allocate.h. */
bool generation_resolve(Run *run, const Dd *dd, char name[DSNAME_SIZE], Error *error);

#endif
