/* Finding the parts that a user means. */
#ifndef CONTAINER_SELECT_H
#define CONTAINER_SELECT_H

#include "container/part.h"

typedef VECTOR(Part *) Parts;

/*
 * Appends the parts that a selector names: names or numbers with a slash between levels. A level
 * may be left out if what remains is not ambiguous. A directory of an archive names its files.
 */
bool parts_select(Staging *staging, Part *top, const char *selector, Parts *found, Error *error);

/* Appends what is to be stored for a part: itself, or if it is a container what that holds. */
bool parts_unwrap(Staging *staging, Part *part, Parts *leaves, Error *error);

#endif
