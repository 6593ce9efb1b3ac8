/* Follows each data set from step to step, and warns of what allocation would refuse. */
#ifndef CHECK_FLOW_H
#define CHECK_FLOW_H

#include "interpreter.h"

void check_flow(Interpreter *in);

#endif
