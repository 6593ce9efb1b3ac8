/* Values that the JOB and EXEC statements have in common. */
#ifndef INTERPRET_STEP_KEYWORD_H
#define INTERPRET_STEP_KEYWORD_H

#include "interpret/keyword.h"

#define RESTART_DEFINITION CHOICE(RD_R, "R|RNC|NC|NR")

/* Into seconds, into K, and into a TextList. */
Taker take_time, take_region, take_account;
/* `after_abend` is NULL on a JOB statement, whose tests name no step. */
bool cond_parse(Interpreter *in, const Param *param, CondList *tests, AfterAbend *after_abend);

bool time_is_unlimited(const char *value);
uint32_t seconds_of_minutes(uint32_t minutes);

#endif
