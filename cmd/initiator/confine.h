/*
 * The kernel's part in --confine. Allocation and the step programs already refuse what a confined
 * job may not do; this holds even if a job finds a fault in one of them. See SECURITY.md.
 */
#ifndef INITIATOR_CONFINE_H
#define INITIATOR_CONFINE_H

#include "run.h"

/* Zeroed, it confines nothing. */
typedef struct {
    bool active, filters_calls;
    int ruleset; /* Landlock's, or -1 if the kernel has none */
    uint64_t largest_file;
    char *temporary_directory; /* the initiator's own $TMPDIR, to put back */
} Confinement;

/* For the step in hand. The first time, it says in the job log what is in force. */
bool confine_prepare(Confinement *confinement, Run *run, Error *error);
/* In the new process, before its program. Only system calls. */
bool confine_process(const Confinement *confinement);
void confine_release(Confinement *confinement);

#endif
