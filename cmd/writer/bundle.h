/* A zip or tar archive of listings. It appears under its name only when complete. */
#ifndef WRITER_BUNDLE_H
#define WRITER_BUNDLE_H

#include "base/tool.h"

#include <stdio.h>

typedef struct Bundle Bundle;

/* The kind of archive follows from the suffix. */
FULL_ONLY Bundle *bundle_open(const char *path, Error *error);
/* Adds all that a flushed file holds. */
FULL_ONLY bool bundle_add(Bundle *bundle, const char *name, FILE *contents, Error *error);
/* Frees the bundle. Without `commit`, nothing is left of it. */
FULL_ONLY bool bundle_close(Bundle *bundle, bool commit, Error *error);

#endif
