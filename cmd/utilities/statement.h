/*
 * Control statements in the form that the IEB and IEH utilities and SORT share:
 *
 *     [label] VERB operand,operand comment                                   X
 *
 * Operands that end in a comma go on at the first word of the next card. Those that reach column
 * 71, with a mark in 72, go on in column 16. A card that starts with * is a comment.
 */
#ifndef UTILITIES_STATEMENT_H
#define UTILITIES_STATEMENT_H

#include "operand.h"

typedef struct {
    const char *verb;
    Operand operands; /* its spot is the verb's */
} Statement;

/*
 * Parses the statement that starts on the current card, after `skip` columns. If what stands in
 * the place of its verb has an equals sign, that is its operands, and the verb is empty.
 */
bool statement_parse(Cards *cards, size_t skip, Statement *statement);

/* The same for cards that have operands alone. */
bool card_operands(Cards *cards, Operand *operands);
bool card_is_comment(const Cards *cards);

typedef struct {
    const char *names;    /* the verb and its short forms */
    const char *keywords; /* as for operands_allow; NULL leaves the check to `run` */
    bool (*run)(void *context, const Operand *operands);
} Verb;

/* Checks a statement against a table that ends in a zeroed row, and runs it. */
bool statement_run(Utility *utility, const Verb *verbs, void *context, const Statement *statement);

/* Reads and runs the next statement. If reading fails, that is the end, with cards->failed set. */
DataResult statement_next(Cards *cards, const Verb *verbs, void *context);

/* Runs all the statements of a DD. After a bad one the rest are still checked. */
bool statements_run(Utility *utility, const char *dd, const Verb *verbs, void *context);

#endif
