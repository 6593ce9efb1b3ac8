/* What the files of the scheduling policies share. A failure here fails the transaction. */
#ifndef QUEUE_JES3_INTERNAL_H
#define QUEUE_JES3_INTERNAL_H

#include "queue/jes3/hooks.h"
#include "queue/note.h"

/* hooks.c: notes that hold a struct */

/* Without such a note, gives false and a zeroed struct. */
bool record_load(Queue *queue, NoteKind kind, const char *key, const Table *table, void *record,
                 Arena *arena);
void record_save(Queue *queue, NoteKind kind, const char *key, const Table *table,
                 const void *record);
void record_delete(Queue *queue, NoteKind kind, const char *key);
bool has_records(Queue *queue, NoteKind kind);

/* False if the job is gone, is running or has ended. */
bool find_job_in_line(Queue *queue, JobNumber number, JobHeader *job);
void set_job_priority(Queue *queue, JobHeader *job, uint32_t priority);
void flush_job(Queue *queue, JobHeader *job, const char *reason);

/* network.c */

void network_job_arrived(Queue *queue, JobHeader *job, const Jes3Net *net);
void network_job_ended(Queue *queue, const JobHeader *job);
void network_explain(Queue *queue, const JobHeader *job, Buffer *out);

/* plan.c: what selection has to know of a job, kept so that it need not read the tables */

typedef enum { NEED_DATA_SET, NEED_VOLUME, NEED_DEVICES } NeedKind;

typedef struct {
    NeedKind kind;
    const char *name; /* of the data set, the volume or the pool */
    bool exclusive;
    uint32_t count;     /* of devices */
    uint32_t last_step; /* the index of the last step that has the need */
} Need;

typedef struct {
    JobNumber job;
    char job_class[JOB_NAME_SIZE]; /* from the MAIN statement */
    IoRate io_rate;
    uint32_t logical_region;
    LIST(Need) needs;
    const char *layer; /* data sets in different scratch layers are different */
    uint32_t passes;   /* since its priority last rose */
    char deadline_type;
    int64_t deadline; /* in seconds since 1970 */
    uint32_t changes; /* of priority that the deadline has made */
    char network[JOB_NAME_SIZE];
    bool releases_devices; /* DEVRELSE */
} Plan;

extern const Table plan_table;

/* False if there is nothing in it to keep. */
bool plan_make(Plan *plan, const Job *job, const Policy *policy, Arena *arena);
void plan_load(Queue *queue, JobNumber number, Plan *plan, Arena *arena);
void plan_save(Queue *queue, const Plan *plan);
void plan_delete(Queue *queue, JobNumber number);
/* How many of the pool's devices the job needs, from that step on. */
uint32_t plan_devices(const Plan *plan, const DevicePool *pool, uint32_t step);

/* deadline.c */

void deadline_begin(Queue *queue, JobHeader *job, const Deadline *deadline, Plan *plan);
void deadline_explain(const Plan *plan, Buffer *out);

/* obstacle.c: what stands between a queued job and an initiator */

typedef struct {
    JobEntry entry;
    RecordNumber at;
    Plan plan;
    const ClassPolicy *policy; /* may be NULL */
} Contender;

typedef LIST(Contender) Contenders;

/* The system as one selection finds it. */
typedef struct {
    Queue *queue;
    const Policy *policy;
    const SelectMode *mode;
    Controls controls;
    Contenders running;
    Contenders barring; /* at or above the barrier, and waiting for what those have */
    Arena arena;
} Scene;

typedef struct {
    const char *text; /* NULL if there is none */
    bool of_setup;    /* a resource, and not a limit */
} Obstacle;

/* Free scene->arena afterwards. */
void scene_survey(Scene *scene, Queue *queue);
Contender contender_of(Scene *scene, const JobEntry *entry);
IoRate contender_rate(const Contender *contender);
Obstacle scene_obstacle(Scene *scene, const Contender *contender);

/* fence.c */

void fence_raise(Queue *queue, JobHeader *job, const Jes3Net *net);
void fence_remove(Queue *queue, const char *network);
/* How a fence keeps the job from the pool, or NULL. Sets `hopeless` if no job's end would help. */
const char *fence_obstacle(Scene *scene, const Contender *contender, const DevicePool *pool,
                           uint32_t online, uint32_t used, bool *hopeless);

#endif
