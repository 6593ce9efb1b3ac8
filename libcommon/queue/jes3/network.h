/*
 * Job networks, as the operator sees and changes them.
 *
 * A member does not count down. It keeps how many of its predecessors have ended in each way, and
 * what remains of its NHOLD follows from that. So the order in which jobs arrive makes no
 * difference, and the outcome of a job that is resubmitted can be taken back.
 */
#ifndef QUEUE_JES3_NETWORK_H
#define QUEUE_JES3_NETWORK_H

#include "queue/input.h"

typedef enum {
    NETWORK_JOB_MISSING, /* it has been named as a successor, and has not come */
    NETWORK_JOB_ACTIVE,
    NETWORK_JOB_ENDED,
    NETWORK_JOB_FAILED,
    NETWORK_JOB_FLUSHED,
    NETWORK_JOB_STATES
} NetworkJobState;

typedef struct {
    const char *key;  /* NETWORK.JOB */
    const char *next; /* the key of the network's next member, or NULL */
    NetworkJobState state;
    JobNumber job;
    int32_t hold_count; /* NHOLD, with what the operator has added */
    NetAction normal, abnormal;
    bool keeps;                      /* ABCMP=KEEP */
    uint32_t ended, failed, flushed; /* predecessors */
    TextList successors;             /* by key */
} NetworkMember;

typedef LIST(NetworkMember) NetworkMembers;

/* Appends the members of one network, or with NULL of all; of each network, the newest first. */
bool network_list(Queue *queue, const char *id, NetworkMembers *members, Arena *arena,
                  Error *error);
/* How many more predecessors it waits for. */
uint32_t network_remaining(const NetworkMember *member);
/* "MISSING", or its job's state, or how it ended. */
const char *network_state_text(Queue *queue, const NetworkMember *member,
                               char text[JOB_STATE_SIZE]);

typedef enum {
    NETWORK_HOLD,
    NETWORK_RELEASE,
    NETWORK_CANCEL, /* every job that has not ended */
    NETWORK_FLUSH,  /* those that have not started */
    NETWORK_RAISE,  /* NHOLD */
    NETWORK_LOWER,
} NetworkChange;

/* Applies to one job, or with NULL to the network. After a cancel or flush of that, it is gone. */
bool network_change(Queue *queue, const char *id, const char *job, NetworkChange change,
                    Error *error);
/* A running job says that its successors need wait no longer. Outside a network it does nothing. */
bool network_signal(Queue *queue, JobNumber number, bool normal, Error *error);

#endif
