/* Backward references to steps and DDs. */
#ifndef INTERPRET_REFERENCE_H
#define INTERPRET_REFERENCE_H

#include "interpreter.h"

/*
 * The number of the step, among the first `steps`, that STEP or CALL.STEP names: `length` bytes at
 * that offset of the statement's text. If there is none it gives 0, after an error unless the step
 * may lie in something that was not read.
 */
uint32_t reference_step(Interpreter *in, Where where, const char *name, size_t length,
                        size_t offset, size_t steps);
/* The DD that *.DD, *.STEP.DD or *.CALL.STEP.DD names, or NULL likewise. */
const Dd *reference_dd(Interpreter *in, const Param *param, DdReference *reference);
/* The same for an OUTPUT statement. */
const OutputStatement *reference_output(Interpreter *in, const Param *param);

#endif
