/* Running a host program as a job step. */
#ifndef UTILITIES_HOST_RUN_H
#define UTILITIES_HOST_RUN_H

#include "host_stage.h"

typedef VECTOR(char *) Words;

typedef struct {
    const char *input_dd;  /* its standard input */
    const char *output_dd; /* NULL: STDOUT, SYSOUT or SYSPRINT, whichever the step has */
    const char *errors_dd; /* NULL: STDERR */
    bool is_cobol;
    /* Once the DDs are staged, gives the arguments, the program first, and any more variables. */
    bool (*prepare)(Staging *staging, Words *arguments, Words *variables, Error *error);
    uint32_t failure_code; /* if not 0, the condition code for any exit status but 0 */
} HostProgram;

/* Does the whole step, and gives the status for main to return. */
int host_run(Step *step, const HostProgram *program);
/* Appends the words of a text, which blanks separate and quotes join. They go in the arena. */
void words_split(Words *words, const char *text, Arena *arena);

#endif
