/* Running another of the tools, when only its success matters. */
#ifndef QUEUE_SPAWN_H
#define QUEUE_SPAWN_H

#include "base/error.h"

/* Its input is empty and its output is thrown away. Waits, and fails unless it exits with 0. */
bool run_quietly(const char *const arguments[], Error *error);

#endif
