/* Running a step's program. */
#ifndef INITIATOR_EXECUTE_H
#define INITIATOR_EXECUTE_H

#include "complex.h"

/* Puts the result in the SCT. It fails only if the queue does, and the program is then dead. */
bool execute_step(Run *run, const Main *main, StepDescription *description, Error *error);
/* Makes the step's result a system abend, unless it has one already. */
void execute_abend(Run *run, uint32_t code, const char *cause);

#endif
