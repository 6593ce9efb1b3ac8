/* The syntax of a control statement: a verb, then operands such as A, A(B,C), (B) or A('text'). */
#ifndef STATEMENT_H
#define STATEMENT_H

#include "base/arena.h"
#include "base/memory.h"

typedef struct {
    const char *name;    /* may be empty */
    const char **values; /* those in parentheses */
    size_t count;
    bool quoted; /* its one value was in apostrophes */
} Operand;

typedef struct {
    const char *verb;
    VECTOR(Operand) operands;
    Arena arena;
} Statement;

/* Names come out in upper case. The caller frees the zeroed statement, whatever the result. */
bool statement_parse(Statement *statement, const char *text, Error *error);
void statement_free(Statement *statement);

/* The length of a statement's text without its comment. */
size_t statement_length(const char *text);

#endif
