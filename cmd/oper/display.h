/* The parts of DISPLAY that the live view shows too. */
#ifndef OPER_DISPLAY_H
#define OPER_DISPLAY_H

#include "jobs.h"

/* One line: its state, class and priority, and its step or its output. */
void display_job(Console *console, const JobEntry *job);
bool display_tasks(Console *console, Error *error);
/* A line for each open request. */
bool display_requests(Console *console, Error *error);
/* "A=3 B=0(HELD)": the classes that are not empty or are held, or all that are listed. */
bool summarize_classes(Console *console, ClassKind kind, const char *classes, Buffer *out,
                       Error *error);

#endif
