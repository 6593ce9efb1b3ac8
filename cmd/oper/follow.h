/* A console that only listens: the system log as it grows. */
#ifndef OPER_FOLLOW_H
#define OPER_FOLLOW_H

#include "command.h"

/* "1,2,11" as a mask. */
bool parse_routing_codes(const char *text, unsigned *routing);
/*
 * Prints the lines that have one of the routing codes, or with 0 all of them. With `follow` it
 * begins near the end and never returns unless it fails.
 */
bool print_log(Console *console, unsigned routing, bool follow, Error *error);

/* The live view. */
FULL_ONLY bool show_top(Console *console, Error *error);

#endif
