/* A step made from a command line: its DDs, its libraries and its program. */
#ifndef ALONE_H
#define ALONE_H

#include "step/step.h"

/* Names the step's system, user, start time and link list. `system` may be NULL. */
bool alone_begin(Step *step, const char *system, Error *error);
/* Adds "NAME=PATH[,OPTION]...". A name that is given twice in a row makes a concatenation. */
bool alone_add_dd(Step *step, const char *definition, Error *error);
/* Adds a directory, or else a cataloged library, to STEPLIB. */
bool alone_add_steplib(Step *step, const char *library, Error *error);
/* SYSIN and SYSPRINT, unless they have been given. */
void alone_add_standard_dds(Step *step);
/* Names the program. If it is a file and not a member, that is read into `image`. */
bool alone_set_program(Step *step, const char *program, Buffer *image, Error *error);
/* Removes the files of the DDs that were TEMP. */
void alone_end(void);

#endif
