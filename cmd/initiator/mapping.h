/* The host files that the submitter's --map and --tape put in place of names. */
#ifndef INITIATOR_MAPPING_H
#define INITIATOR_MAPPING_H

#include "run.h"

/* NULL if the DD's name is not mapped. `whole` (or NULL): the map names the member as well. */
const char *mapped_path(const Run *run, const Dd *dd, bool *whole);
/* NULL if no image is mounted for the serial. */
const char *tape_path(const Run *run, const char *serial);

#endif
