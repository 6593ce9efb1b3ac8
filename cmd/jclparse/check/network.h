/* The job networks of all the input, gathered from NET statements to be checked and drawn. */
#ifndef CHECK_NETWORK_H
#define CHECK_NETWORK_H

#include "interpreter.h"

typedef struct NetworkJob NetworkJob;

struct NetworkJob {
    const char *key; /* NETWORK.JOB */
    bool present;    /* else it is only named as a successor */
    uint32_t hold_count, predecessors;
    NetAction normal, abnormal;
    LIST(NetworkJob *) successors;
    Card card;       /* of its NET statement */
    uint32_t serial; /* of the job among all that were read */

    /* For the search for cycles. */
    enum { SEARCH_NEW, SEARCH_ON_PATH, SEARCH_DONE } search;
    size_t next_successor;
    NetworkJob *reached_from;
};

/* Zeroed, it is empty. */
typedef struct {
    Arena arena;
    Map by_key;
    LIST(NetworkJob *) jobs;
} Networks;

/* Notes the job, if it is in a network. */
void networks_add(Networks *networks, Interpreter *in, uint32_t serial);
/* The report must use the networks' arena. */
void networks_check(Networks *networks, Report *report);
void networks_free(Networks *networks);

#endif
