/* The initialization statements, from the parameter member JES3INIT. */
#ifndef QUEUE_JES3_POLICY_H
#define QUEUE_JES3_POLICY_H

#include "job/jes3.h"
#include "system/parameters.h"

enum { HIGHEST_RAISED_PRIORITY = 14, NO_PRIORITY = 16, DEADLINE_TYPES = 128 };

typedef struct {
    char name[JOB_NAME_SIZE], group[JOB_NAME_SIZE];
    bool is_default;
    uint32_t priority;         /* or NO_PRIORITY */
    uint32_t depth;            /* most that run at once; 0 is any number */
    char rival[JOB_NAME_SIZE]; /* TLIMIT: none starts while more than `rival_most` of these run */
    uint32_t rival_most;
    IoRate io_rate;
    FailureOption failure;
} ClassPolicy;

typedef struct {
    char name[JOB_NAME_SIZE];
    uint32_t initiators; /* 0 is any number */
} GroupPolicy;

typedef enum { CHOICE_FFIT, CHOICE_FJOB, CHOICE_BFIT, CHOICE_FMIX, CHOICE_BMIX } Choice;

/* A job's priority rises by one each time that it has been passed over so often, up to a limit. */
typedef struct {
    uint32_t passes, limit;
} Aging;

typedef struct {
    char name[JOB_NAME_SIZE];
    const Parameter *classes, *groups; /* those that it serves; NULL is all */
    Choice choice;
    uint32_t mix[IORATE_HIGH + 1]; /* how many running jobs of each rate are wanted */
    uint64_t storage;              /* in bytes, that LREGIONs must fit; 0 is any amount */
    uint32_t barrier;
    Aging setup_aging, main_aging;
} SelectMode;

typedef struct {
    char name[JOB_NAME_SIZE];
    const Parameter *units; /* more names for it in UNIT=, or NULL */
    uint32_t count;
    bool is_disk;
} DevicePool;

typedef struct {
    bool defined, adds; /* `priority` is added, and not set */
    uint32_t priority, increment;
    uint32_t lead, interval; /* in minutes */
} DeadlineType;

/* Another system, to which jobs can be sent. */
typedef struct {
    char name[JOB_NAME_SIZE];
    const char *command; /* for the shell */
} Node;

typedef struct Policy {
    Parameters parameters;
    VECTOR(ClassPolicy) classes;
    VECTOR(GroupPolicy) groups;
    VECTOR(SelectMode) modes;
    VECTOR(DevicePool) pools;
    VECTOR(Node) nodes;
    DeadlineType deadlines[DEADLINE_TYPES]; /* by their character */
    char first_mode[JOB_NAME_SIZE];
    SetupMethod setup;
    FailureOption failure;
} Policy;

/* Mistakes are reported with their places. Whatever the result, policy_free is due. */
bool policy_read(Policy *policy, const char *system, Error *error);
void policy_free(Policy *policy);

/* These give NULL if there is none of that name. */
const ClassPolicy *policy_class(const Policy *policy, const char *name);
const GroupPolicy *policy_group(const Policy *policy, const char *name);
const SelectMode *policy_mode(const Policy *policy, const char *name);
const DevicePool *policy_pool(const Policy *policy, const char *unit);
const Node *policy_node(const Policy *policy, const char *name);

/* The class that the MAIN statement named, else the JOB statement's, else the default one, else
 * NULL. */
const ClassPolicy *policy_class_of(const Policy *policy, const char *main_class, char job_class);
/* The mode of that name, else the one that MAINPROC names, else one with the defaults. */
const SelectMode *policy_mode_in_force(const Policy *policy, const char *name);
/* A NULL list has every name. */
bool policy_list_has(const Parameter *list, const char *name);

#endif
