/*
 * Started tasks: the readers, initiators and writers that START leaves running. Each has a note on
 * the queue, and a supervisor, `oper --supervise`, that runs the tool and logs what it says. A
 * task is alive while its supervisor's token is locked, and only then is its process id used.
 * STOP and MODIFY change the note and signal the supervisor, which acknowledges in the note.
 */
#ifndef OPER_TASKS_H
#define OPER_TASKS_H

#include "jobs.h"

#include <limits.h>

/* These numbers are stored. */
typedef enum { TASK_READER, TASK_INITIATOR, TASK_WRITER, TASK_DIRECT, TASK_JOB } TaskKind;

enum { TASK_TEXT_SIZE = 1024 };

typedef struct {
    uint32_t slot; /* its note is "task.SLOT" */
    uint64_t owner;
    uint32_t pid; /* 0 until the supervisor has taken over */
    TaskKind kind;
    char procedure[JOB_NAME_SIZE], id[JOB_NAME_SIZE];
    char classes[CLASS_LIST_SIZE];
    char pause[JOB_NAME_SIZE];
    char device[TASK_TEXT_SIZE];  /* a path; for a started job, its number */
    char options[TASK_TEXT_SIZE]; /* more for the tool, between blanks */
    uint32_t niceness;
    bool stopping, changed;
} Task;

typedef VECTOR(Task) Tasks;

typedef struct {
    char text[2 * JOB_NAME_SIZE];
} TaskTitle;

/* PROCEDURE, or PROCEDURE.ID */
TaskTitle task_title(const Task *task);
const char *task_kind_name(TaskKind kind);

/* Appends the live tasks, oldest first, and forgets the dead. */
bool tasks_list(Queue *queue, Tasks *tasks, Error *error);
/* ENOENT if it has ended. */
bool task_load(Queue *queue, uint32_t slot, Task *task, Error *error);
bool task_save(Queue *queue, const Task *task, Error *error);
bool task_forget(Queue *queue, const Task *task, Error *error);

bool task_start(Console *console, Task *task, Error *error);
/* The task ends after the work in hand. This waits for that for `patience` ms; -1 is for ever. */
bool task_stop(Console *console, const Task *task, int patience, Error *error);

/* supervisor.c */
bool supervise(const char *system, uint32_t slot, Error *error);

/* partition.c */

enum { PARTITIONS = 52 };

typedef struct {
    char classes[CLASS_LIST_SIZE]; /* empty if it is not defined */
    uint32_t size;                 /* in K; 0 is no limit */
} Partition;

/* P0 to P51. */
bool partition_number(const char *name, unsigned *number);
bool partition_load(Queue *queue, unsigned number, Partition *partition, Error *error);

/* system.c: obeys each line of a parameter member, after `prefix`. */
bool obey_member(Console *console, const char *member, const char *prefix, Error *error);

#endif
