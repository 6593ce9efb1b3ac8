/*
 * A pair of files in the system directory that any process may append to, and that never outgrow
 * twice a size: when the current one is full it becomes the old one, in place of the one before.
 */
#ifndef SYSTEM_ROLLING_H
#define SYSTEM_ROLLING_H

#include "base/buffer.h"

typedef struct {
    const char *system;
    const char *current, *old; /* their names */
} RollingFile;

/* One write and no sync. */
bool rolling_append(const RollingFile *file, const Buffer *data, uint64_t full_size, Error *error);
/* Switches now, unless nothing has been written since the last time. */
bool rolling_switch(const RollingFile *file, bool *switched, Error *error);

#endif
