/* Reads a frame to its end, and hands the interpreter flat statements. */
#ifndef CONVERT_CONVERT_H
#define CONVERT_CONVERT_H

#include "convert/frame.h"

void convert_frame(Interpreter *in, Frame *frame);
/* SET and INCLUDE, which may stand even among overrides. False for any other statement. */
bool convert_directive(Interpreter *in, Frame *frame, Statement *statement);

#endif
