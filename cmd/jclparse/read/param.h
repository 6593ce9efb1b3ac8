/* Splits an operand field into parameters, and a parameter's value into subparameters. */
#ifndef READ_PARAM_H
#define READ_PARAM_H

#include "read/report.h"

/* Fills statement->params from its text. A mistake marks the statement broken. */
void params_parse(Statement *statement, Report *report);
/* The items between the value's parentheses; without any, the value is the one item. */
ParamList param_split(const Param *param, Arena *arena);
/* Whether parentheses enclose the whole of the value. */
bool param_is_list(const Param *param);
/* The first with this keyword, and with no step name; or NULL. */
const Param *params_find(const ParamList *params, const char *keyword);

/* The value without the apostrophes around it, and with doubled ones made single. */
const char *param_text(const Param *param, Arena *arena);
/* The same, in the case in which it was written. */
const char *param_exact_text(const Param *param, Arena *arena);
/* The same for a program: the text of each item of a list, and two ampersands as one. */
const char *param_program_text(const Param *param, Arena *arena);

/* Checks 1 to 8 letters and digits, a letter first. */
bool name_check(Report *report, Where where, const char *name, size_t length);

#endif
