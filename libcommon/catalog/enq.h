/*
 * System-wide ENQ: shared and exclusive locks on names, between processes. The kernel holds them,
 * so they go when their holder dies. A resource has a major and a minor name; a data set's are
 * ENQ_DATA_SET and its name. A scratch layer has locks of its own.
 */
#ifndef CATALOG_ENQ_H
#define CATALOG_ENQ_H

#include "catalog/catalog.h"

#define ENQ_DATA_SET "SYSDSN"

/* One holder's locks. They never conflict with each other. */
typedef struct EnqSet EnqSet;

typedef struct {
    const char *major; /* without trailing blanks */
    const void *minor;
    size_t minor_length;
    bool exclusive;
} Resource;

/* `job` is the number by which those who wait know the holder, or 0. */
EnqSet *enq_open(Catalog *catalog, uint64_t job, Error *error);
/* Releases all. Harmless on NULL. */
void enq_close(EnqSet *set);

Resource enq_data_set(const char *dsname, bool exclusive);
/* Held by whatever runs a step of this job on another machine. */
Resource enq_remote_step(const uint64_t *job);
/*
 * Takes the resource, or changes how it is held. Without `wait`, a busy one fails with EAGAIN.
 * A signal that is caught ends a wait with EINTR.
 */
bool enq_take(EnqSet *set, const Resource *resource, bool wait, Error *error);
void enq_release(EnqSet *set, const Resource *resource);
/* Whether enq_take would have to wait. If so `job` is a job that holds it, or 0. */
bool enq_busy(EnqSet *set, const Resource *resource, uint64_t *job);

#endif
