/*
 * A step's state as text, for a checkpoint: see batch370-checkpoint(5). As on MVS, the program's
 * own storage comes back where it was, and the system's control blocks are built anew.
 */
#ifndef SVC_SNAPSHOT_H
#define SVC_SNAPSHOT_H

#include "step/line.h"
#include "svc/supervisor.h"

/* The running task must be the only one, and must be within no service. */
void snapshot_write(Supervisor *sv, Buffer *out);
/* Applies one line of what that wrote. A program can forge the text, so none of it is trusted. */
void snapshot_apply(Supervisor *sv, const StepLine *line);
/* Ends the restart, with abend S13F. */
_Noreturn void snapshot_refuse(Supervisor *sv, const char *why);

#endif
