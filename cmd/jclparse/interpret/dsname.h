/* The names of data sets. */
#ifndef INTERPRET_DSNAME_H
#define INTERPRET_DSNAME_H

#include "interpreter.h"

/* NAME, NAME(MEMBER), GROUP(+1), &&TEMPORARY or 'ANY TEXT'. Sets just those fields of the JFCB. */
bool dsname_parse(Interpreter *in, const Param *param, Jfcb *jfcb);
/* The name of a data set that is not temporary, and nothing after it. */
bool dsname_check_plain(Interpreter *in, const Param *param);

#endif
