/* Finding a step's program, and what is to run it. */
#ifndef INITIATOR_PROGRAM_H
#define INITIATOR_PROGRAM_H

#include "run.h"

/*
 * The path of the step program to start, which the caller frees: s370run, a shipped program, or
 * the one that runs host executables. On failure the error's code is the abend.
 */
char *program_find(StepDescription *description, Error *error);

#endif
