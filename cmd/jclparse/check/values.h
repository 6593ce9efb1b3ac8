/* Warnings about values that are each allowed, but that together can come to no good. */
#ifndef CHECK_VALUES_H
#define CHECK_VALUES_H

#include "interpreter.h"

/* These are called before the step or the IF is added to the job. */
void check_cond_test(Interpreter *in, const Param *param, const CondTest *test);
void check_if_test(Interpreter *in, const Statement *statement, const IfTest *test);
void check_block_size(Interpreter *in, const FlatStatement *flat, const Attributes *dcb);

#endif
