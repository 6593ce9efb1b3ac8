/* Running a step's program under the supervisor: all that a main needs. */
#ifndef SVC_RUN_H
#define SVC_RUN_H

#include "cpu/cpu.h"
#include "step/step.h"

typedef struct {
    Engine engine;
    unsigned trace;
    /* If not NULL, an object deck or load module that stands for the description's program. */
    const uint8_t *image;
    size_t image_size;
    const char *image_path;
    const char *const *replies; /* to the first WTORs */
    size_t reply_count;
    uint32_t wait_limit_s; /* how long all tasks may wait at once; 0 is for ever */
} RunOptions;

typedef struct {
    StepResult result;
    char cause[800]; /* of an abend */
} Outcome;

/* Fails only if the step cannot be started at all. One step at a time: it uses signals. */
bool supervisor_run(Step *step, const RunOptions *options, Outcome *outcome, Error *error);

#endif
