/* The system directory, which holds the queue, the spool, the catalog and the volumes. */
#ifndef SYSTEM_DIRECTORY_H
#define SYSTEM_DIRECTORY_H

#include "base/error.h"

/*
 * Its absolute path, which the caller frees: the --system option (or NULL), else
 * $BATCH370_SYSTEM, else batch370 in the user's data directory. Touches nothing.
 */
char *system_locate(const char *option, Error *error);

/* The same, creating the directory if need be. Each part of the product creates its own files. */
char *system_open(const char *option, Error *error);

#endif
