/*
 * Automatic SYSIN batching (RDRA): a job's cards are stored on the queue as they are, and are
 * interpreted later, perhaps by another process, with the options that they were read with. The
 * stored cards go in the same transaction in which the job comes, so each is queued exactly once.
 */
#ifndef SUBMIT_BATCH_H
#define SUBMIT_BATCH_H

#include "submit/submit.h"

/* Stores each job of the deck. False, after a diagnostic, if one could not be. */
bool batch_store(Submitter *submitter, const Settings *settings, Deck *deck);
/* Interprets and queues all that is stored, oldest first. False likewise. */
bool batch_interpret(Submitter *submitter, const Settings *settings);

#endif
