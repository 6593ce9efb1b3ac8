/* What the operator has asked to be told of, with MONITOR and STOPMN. */
#ifndef QUEUE_MONITOR_H
#define QUEUE_MONITOR_H

#include "queue/queue.h"

typedef enum {
    MONITOR_JOBNAMES, /* consoles show each job's start and end; on at first */
    MONITOR_STATUS,   /* the log gets the dispositions of data sets that are not temporary */
} Monitor;

bool monitor_set(Queue *queue, Monitor monitor, bool on, Error *error);
/* If the queue cannot be read, as it is at first. */
bool monitor_is_on(Queue *queue, Monitor monitor);

#endif
