/* Lays a call's keywords and DD statements, which may come in any order, over a procedure's. */
#ifndef CONVERT_OVERRIDE_H
#define CONVERT_OVERRIDE_H

#include "convert/procedure.h"

enum { MOST_OVERRIDES = 10000 };

/* Begins the procedure's next step, and merges the call's keywords into its parameters. */
void override_exec(Interpreter *in, Call *call, FlatStatement *exec);
/* If the procedure's DD or OUTPUT statement is overridden, interprets the two as one. */
bool override_statement(Interpreter *in, Call *call, Statement *statement);
/* Interprets the overrides for the current step that matched nothing, as additions to it. */
void override_end_step(Interpreter *in, Call *call);
void override_add(Interpreter *in, Call *call, Override *override);
/* Reports whatever was for a step that the procedure does not have. */
void override_check_unused(Interpreter *in, const Call *call);

#endif
