/* The two ways to run the assembler. Each gives the exit status. */
#ifndef COMMAND_H
#define COMMAND_H

#include "base/memory.h"
#include "options.h"

typedef struct {
    const char *source, *output, *listing; /* "-" is a standard stream; the last two may be NULL */
    VECTOR(const char *) directories;
    bool no_shipped_macros, force;
    Options options;
} Command;

int run_command(const Command *command);
/* As the job step that a file describes. */
int run_step(const char *description_file);

#endif
