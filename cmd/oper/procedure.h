/* The JCL that START makes, and what the reader makes of that. */
#ifndef OPER_PROCEDURE_H
#define OPER_PROCEDURE_H

#include "command.h"

/* What a procedure's first step says, with its symbols replaced. Absent parts are empty. */
typedef struct {
    const char *program, *parm;
    const char *path, *unit; /* of its IEFRDER DD */
} ProcedureStep;

/* Appends a job that calls the procedure, with the command's keywords as its symbols. */
void procedure_job(const char *name, const Command *command, Buffer *jcl);
bool procedure_expand(Console *console, const char *name, const Buffer *jcl, Arena *arena,
                      ProcedureStep *step, Error *error);
bool procedure_submit(Console *console, const Buffer *jcl, JobNumber *number, Error *error);

#endif
