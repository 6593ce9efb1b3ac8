/* The operands that name a data set and its volume, in IEHLIST, IEHPROGM and IDCAMS. */
#ifndef UTILITIES_VOLUME_H
#define UTILITIES_VOLUME_H

#include "operand.h"

/* Each reports its own failure. A NULL operand is a failure that has been reported. */
bool operand_dsname(Utility *utility, const Operand *operand, char name[DSNAME_SIZE]);
/* VOL=device=serial or VOL=device=(serial[,file]). If it is not given, the system's own volume. */
bool operand_volume(Utility *utility, const Operand *operands, CatalogEntry *entry);

bool is_tape_unit(const char *device);

#endif
