/* The part of a job's listing that is the reader's: the JCL, and then the messages about it. */
#ifndef PRINT_LISTING_H
#define PRINT_LISTING_H

#include "interpreter.h"

void listing_append(const Interpreter *in, Buffer *out);

#endif
