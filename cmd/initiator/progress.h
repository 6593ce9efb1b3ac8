/* What the user sees on standard error while jobs run: a line for each step. */
#ifndef INITIATOR_PROGRESS_H
#define INITIATOR_PROGRESS_H

#include "run.h"

/* The line of the step in hand, from its state. Unless verbose, only if it failed. */
void progress_step(Run *run);
/* On a terminal, a line that the next one overwrites. */
void progress_running(Run *run, int64_t elapsed);
/* A line about the job, which is shown even when quiet. */
void progress_note(Run *run, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same at the place of a statement, as a diagnostic. */
void progress_problem(Run *run, bool fatal, const Origin *origin, const char *text);

#endif
