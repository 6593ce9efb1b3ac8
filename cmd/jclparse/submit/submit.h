/*
 * Puts jobs on the queue and prints their job lines. A line may be printed only when its job would
 * survive a power cut, so lines are held back until one sync can cover several: until the input
 * pauses, or enough jobs or milliseconds have gone by.
 */
#ifndef SUBMIT_SUBMIT_H
#define SUBMIT_SUBMIT_H

#include "interpreter.h"
#include "queue/input.h"
#include "smf/smf.h"

typedef struct {
    Queue *queue;
    Smf smf;      /* for its exits */
    Buffer lines; /* not yet printed */
    size_t held;
    int64_t held_since;
    const char *batch_key; /* the note whose place the next job takes, or NULL */
    bool failed;           /* the queue or standard output did, and it has been reported */
} Submitter;

bool submitter_open(Submitter *submitter, const char *system, Error *error);
/* False, after a diagnostic, if this job could not be queued. */
bool submitter_add(Submitter *submitter, const Interpreter *in);
/* Syncs, and prints the lines that were held. */
void submitter_flush(Submitter *submitter);
/* False if anything failed. */
bool submitter_close(Submitter *submitter);

#endif
