/* FINDREP: replacing constants wherever they are found in a record. */
#ifndef SORT_FINDREP_H
#define SORT_FINDREP_H

#include "sort/reformat.h"

typedef struct {
    Record *pairs; /* what is found and what it becomes, in turn */
    size_t count;
    uint32_t first, last; /* positions, from 1; 0 if not given */
    uint32_t most, longest;
    bool truncate, no_shift;
} FindRep;

bool findrep_parse(Scope *scope, const Operand *list, FindRep *findrep);
/* Appends the changed record, which may be no longer than `limit` but for blanks. */
bool findrep_apply(const FindRep *findrep, const Shape *shape, size_t limit, const Buffer *record,
                   Buffer *out, Error *error);

#endif
