/* The first half of allocation, "housekeeping": deciding where a DD's data lies or is to lie. */
#ifndef INITIATOR_PLACEMENT_H
#define INITIATOR_PLACEMENT_H

#include "run.h"

/*
 * Fills in the placement and the allocated name, volume and path of a DD of the step, whose index
 * names its files. It creates nothing. Errors are as in allocate.h.
 */
bool place_dd(Run *run, Dd *dd, size_t index, Error *error);
/* Places a DD where another is. */
void place_like(Dd *dd, const Dd *other);

#endif
