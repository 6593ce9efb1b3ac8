/* The initiator's command line. */
#ifndef INITIATOR_OPTIONS_H
#define INITIATOR_OPTIONS_H

#include "base/memory.h"
#include "queue/jobline.h"

typedef enum { MODE_LINES, MODE_DRAIN, MODE_SERVE, MODE_RECOVER } Mode;

typedef struct {
    Mode mode;
    const char *system;
    const char *classes; /* NULL: all */
    unsigned workers;
    unsigned max_rc;
    uint64_t partition_size; /* in bytes; 0 is no limit */
    bool verbose;
    bool global; /* only one such initiator runs at a time */
    const char *engine, *trace;
    const char *step_directory; /* where descriptions are saved */
    VECTOR(const char *) replies;
    JobNumber recover;
} Options;

/* False if the tool is to end at once, with `status`. */
bool options_parse(Options *options, int argc, char **argv, int *status);

#endif
