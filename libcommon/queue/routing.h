/*
 * Where output goes. What a DD statement asks for lies over the job's defaults (a FORMAT statement
 * with no DDNAME, ROUTE and JOBPARM cards), those over the settings of its class, and those over
 * the job's origin. Over all of them lies a FORMAT statement that names it. Each such FORMAT, or
 * OUTPUT statement that the DD names, makes one copy.
 */
#ifndef QUEUE_ROUTING_H
#define QUEUE_ROUTING_H

#include "queue/output.h"
#include "queue/outserv.h"

typedef struct {
    const Outserv *outserv;
    const Job *job;
    const JobEntry *entry;
} Routing;

/* Appends the data set once for each way in which it is to be written; with COPIES=0, never. */
void route_sysout(const Routing *routing, const Sysout *sysout, SysoutList *routes);
OutputNeeds route_messages(const Routing *routing);
/* FORMAT statements know the parts as JESMSG, JESJCL and SYSMSG. */
unsigned message_copies(const Job *job, MessagePart part);

/* Whether [STEP.[PROCSTEP.]]DD, in either case, names the data set. */
bool sysout_is_named(const Sysout *sysout, const char *name);

#endif
