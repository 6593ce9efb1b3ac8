/* The notes of a network, for network.c, which applies the rules, and network_control.c. */
#ifndef QUEUE_JES3_NETWORK_STORE_H
#define QUEUE_JES3_NETWORK_STORE_H

#include "queue/jes3/internal.h"
#include "queue/jes3/network.h"

typedef struct {
    const char *first; /* member */
    uint32_t open;     /* members of which something is still expected */
    bool held;
} Network;

/* One change, with all that follows from it. Set `queue`, and zero the rest. */
typedef struct {
    Queue *queue;
    Arena arena;
    TextList unsettled; /* keys of members whose counts have changed */
    TextList touched;   /* networks that may have come to an end */
} NetworkWork;

bool network_load(NetworkWork *work, const char *id, Network *network);
void network_save(NetworkWork *work, const char *id, const Network *network);
bool member_load(NetworkWork *work, const char *key, NetworkMember *member);
/* Keeps the network's count of open members, given whether this one was open when loaded. */
void member_save(NetworkWork *work, const NetworkMember *member, bool was_open);
bool member_is_open(const NetworkMember *member);
/* Loads it, or adds it to its network, and that to the queue, as missing. */
void member_enter(NetworkWork *work, const char *key, NetworkMember *member);
/* The member that this job is at present, if any. */
bool member_of_job(NetworkWork *work, const JobHeader *job, NetworkMember *member);
const char *member_key(NetworkWork *work, const char *id, const char *name);
const char *network_id_of(NetworkWork *work, const char *key);
void network_remove(NetworkWork *work, const char *id);

/* network.c */

/* Records how an active member ended, and tells its successors. */
void member_end(NetworkWork *work, NetworkMember *member, NetworkJobState state);
/* Releases or flushes the unsettled, removes the networks that are over, and frees the work. */
void network_settle(NetworkWork *work);

#endif
