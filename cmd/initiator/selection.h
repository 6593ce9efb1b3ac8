/* --drain, --serve and --recover: the initiator finds its work on the queue. */
#ifndef INITIATOR_SELECTION_H
#define INITIATOR_SELECTION_H

#include "worker.h"

/* Gives the exit status. */
int select_jobs(const Options *options, const Site *site);

#endif
