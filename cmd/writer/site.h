/*
 * What the site has told writers, in the parameter member WRITERS:
 *
 *     DEST,NAME=ARCHIVE,DIRECTORY='/srv/listings',FORMAT=PDF
 *     DEST,NAME=LASER,COMMAND='lp -d laser',SEPARATOR=1
 *     FILTER,NAME=UPPER,COMMAND='tr a-z A-Z'
 */
#ifndef WRITER_SITE_H
#define WRITER_SITE_H

#include "options.h"
#include "system/parameters.h"

typedef struct {
    const char *name;
    Target target; /* with neither path nor command, its output waits for `writer --dest` */
} Destination;

typedef struct {
    const char *name, *command;
} Filter;

typedef struct {
    Parameters parameters;
    VECTOR(Destination) destinations;
    VECTOR(Filter) filters;
    bool needs_full_writer;
} Site;

/* After any result, site_free is due. */
bool site_read(Site *site, const char *system, Error *error);
void site_free(Site *site);
/* Both give NULL if there is none of that name. */
const Destination *site_destination(const Site *site, const char *name);
const char *site_filter(const Site *site, const char *name);

#endif
