/* The functional commands of IDCAMS. The context of each is the Utility. */
#ifndef IDCAMS_COMMANDS_H
#define IDCAMS_COMMANDS_H

#include "operand.h"

enum { CODE_WARNING = 4, CODE_NOT_DONE = 8, CODE_FAILED = 12, CODE_FATAL = 16 };

bool delete_command(void *context, const Operand *operands);
bool define_command(void *context, const Operand *operands);
bool alter_command(void *context, const Operand *operands);
bool listcat_command(void *context, const Operand *operands);
bool repro_command(void *context, const Operand *operands);
bool print_command(void *context, const Operand *operands);
bool vsam_command(void *context, const Operand *operands);

typedef struct {
    char dsname[DSNAME_SIZE], member[MEMBER_SIZE];
} EntryName;

/* NAME, 'NAME', NAME(MEMBER) or NAME/PASSWORD. It may be a pattern. Reports its own failure. */
bool entry_name(Utility *utility, const Operand *operand, EntryName *name);

#endif
