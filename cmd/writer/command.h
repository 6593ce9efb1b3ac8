/* Commands that the writer runs: destinations, user writers and separator programs. */
#ifndef WRITER_COMMAND_H
#define WRITER_COMMAND_H

#include "printout.h"

#include <stdio.h>

/* A file with no name, in $TMPDIR. */
FILE *scratch_file(Error *error);

typedef struct {
    const char *text;
    bool is_path; /* of a program; otherwise it is for the shell */
    FILE *input;  /* read from its start; NULL is empty */
    FILE *output; /* NULL sends it to standard error */
    const Printout *printout;
    const Sysout *sysout; /* or NULL */
} Command;

/* What it is told of the job goes in its environment. Fails unless it exits with 0. */
bool command_run(const Command *command, Error *error);

#endif
