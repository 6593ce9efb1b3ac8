/* The logical expressions of INCLUDE, OMIT and IFTHEN. */
#ifndef SORT_CONDITION_H
#define SORT_CONDITION_H

#include "sort/scan.h"

typedef struct Condition Condition;

/* `format` is for fields that have none. NULL after a failure that has been reported. */
Condition *condition_parse(Scope *scope, const Operand *list, Format format);
/* How long a record must be to hold every field. */
size_t condition_reach(const Condition *condition);

typedef enum { TEST_FALSE, TEST_TRUE, TEST_BAD_DATA } Test;

/* A comparison of a field that the record does not hold is false. */
Test condition_test(const Condition *condition, const Record *record);

#endif
