/*
 * Finds procedures and INCLUDE groups: in the job's own libraries (JCLLIB and JOBPROC), then in
 * the --proclib directories, then in the system's.
 */
#ifndef CONVERT_LIBRARY_H
#define CONVERT_LIBRARY_H

#include "interpreter.h"

/* Adds the data set, or with `is_path` the directory, that the parameter names. */
void library_add(Interpreter *in, const Param *param, bool is_path);
/* NULL if there is none, after reporting `missing`, or if it cannot be read. */
const CardList *library_member(Interpreter *in, const char *name, Where where, Message missing);

#endif
