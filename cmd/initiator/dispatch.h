/* The initiator as a filter: it runs the jobs that standard input names. */
#ifndef INITIATOR_DISPATCH_H
#define INITIATOR_DISPATCH_H

#include "worker.h"

/* Gives the exit status. */
int dispatch_lines(const Options *options, const Site *site);

#endif
