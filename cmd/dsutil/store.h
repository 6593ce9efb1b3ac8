/* Putting data into a cataloged data set, which is created if there is none. */
#ifndef DSUTIL_STORE_H
#define DSUTIL_STORE_H

#include "command.h"

/*
 * The source is a sequential data set, a host file, a member or a library. Members are added to
 * those that a library has, or replace them; a sequential data set is replaced. A member keeps
 * its name if the target gives none and is, or is to be (`as_member`), a library.
 */
bool store(Session *session, const Location *source, const Target *target, bool as_member,
           Error *error);

/* The same into a library that exists, cataloged or not. `name` may be empty. */
bool store_in_library(const Location *source, const Location *to, const char *name, Error *error);

/* Copies a sequential data set, host file or member into an open library. */
bool store_member(const Location *source, Library *library, const char *name, Error *error);

#endif
