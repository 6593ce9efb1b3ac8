/* Units and volumes: which exist, and which one a request that names none is given. */
#ifndef INITIATOR_VOLUMES_H
#define INITIATOR_VOLUMES_H

#include "run.h"

#define WORK_VOLUME "WORK00"
#define HOST_VOLUME "HOST"

bool unit_is_tape(const char *unit);
/* The address that a placed DD is shown at. It follows from the volume serial. */
uint32_t unit_address(const Dd *dd);
/* Both fail with DYNAMIC_NO_UNIT if the site lists its own, and not this. */
bool unit_check(Run *run, const char *unit, Error *error);
bool volume_check(Run *run, const char *serial, Error *error);

/* The least busy of the storage volumes, or for a temporary data set of the public ones too. */
bool volume_choose(Run *run, bool temporary, char serial[VOLSER_SIZE], Error *error);

#endif
