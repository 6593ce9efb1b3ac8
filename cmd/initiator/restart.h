/* Automatic restart of a step that abended: at its last checkpoint, or with RD=R at its start. */
#ifndef INITIATOR_RESTART_H
#define INITIATOR_RESTART_H

#include "run.h"

typedef enum { RESTART_REFUSED, RESTART_NOW, RESTART_HELD } RestartDecision;

/* It needs an eligible abend, the job's request and the site's consent. */
bool restart_decide(Run *run, RestartDecision *decision, Error *error);
/* Makes the step ready to run again. */
void restart_prepare(Run *run);

/* Temporary data sets are never synced, so those that were passed do not outlive the host's boot.
 */
void restart_note_boot(Run *run);
void restart_check_boot(Run *run);

#endif
