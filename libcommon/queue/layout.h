/*
 * The fixed fields of the queue's records, as structs. A record may hold several: a job's LTH has
 * a ListPlace, a Holding and a JobHeader. Each is loaded and saved alone, so that holding one in
 * memory does not undo a change to another.
 */
#ifndef QUEUE_LAYOUT_H
#define QUEUE_LAYOUT_H

#include "queue/note.h"
#include "queue/output.h"
#include "queue/store.h"

/* The master QCR. Sizes are in tracks. */
typedef struct {
    uint32_t most_tracks, initiator_reserve, termination_reserve;
    uint32_t tracks; /* that have ever been used; the image grows with this */
    uint32_t free_tracks;
    RecordNumber first_free;
    JobNumber last_job;
    uint32_t jobs, running_jobs;
} Master;

/* A QCR: a list in order of priority, and of arrival among equals. */
typedef struct {
    RecordNumber first;
    uint32_t count;
    bool held;
    RecordNumber last[QUEUE_PRIORITIES]; /* the top one serves all priorities above it too */
} Qcr;

/* Where a job, an output entry or a note stands. */
typedef struct {
    uint8_t list; /* the number of its QCR, or 0 */
    uint8_t priority;
    RecordNumber before, after;
    uint64_t owner; /* its token, on the active list */
} ListPlace;

/* The tracks of a job or a note, chained from its LTH by RECORD_NEXT. */
typedef struct {
    RecordNumber last_track;
    uint32_t tracks;
    uint8_t used; /* records of the last track */
} Holding;

typedef struct {
    RecordNumber first, last;
} Chain;

typedef struct {
    RecordNumber at; /* where it was loaded from; not stored */
    JobEntry entry;
    uint64_t run;        /* the token of its pipeline, or 0 */
    uint64_t direct;     /* the token of the writer that follows it as it runs, or 0 */
    RecordNumber tables; /* the JCT; RECORD_LINK leads from each table to the next */
    Chain messages[MESSAGE_PARTS];
    Chain dsbs;
    RecordNumber first_incomplete; /* DSB */
    Chain outputs;
    uint32_t last_file;
    bool needs_files; /* some of its data is on the spool alone */
} JobHeader;

/* Where a complete SYSOUT data set is. These numbers are stored. */
typedef enum { SYSOUT_UNOPENED, SYSOUT_ON_QUEUE, SYSOUT_ON_SPOOL } SysoutHome;

/* RECORD_LINK leads to its data, if that is on the queue. */
typedef struct {
    RecordNumber at;
    Sysout sysout;
    SysoutHome home;
} Dsb;

typedef struct {
    RecordNumber at;
    RecordNumber job_at;
    OutputEntry entry;
    bool finished;
} OutputHeader;

typedef struct {
    uint8_t kind;
    char key[NOTE_KEY_LIMIT + 1];
    RecordNumber value;
} NoteHeader;

/* A load checks the record's type, and gives zeros after a failure. */
Master master_load(Store *store);
void master_save(Store *store, const Master *master);
Qcr qcr_load(Store *store, unsigned list);
void qcr_save(Store *store, unsigned list, const Qcr *qcr);
ListPlace place_load(Store *store, RecordNumber at);
void place_save(Store *store, RecordNumber at, const ListPlace *place);
Holding holding_load(Store *store, RecordNumber at);
void holding_save(Store *store, RecordNumber at, const Holding *holding);
JobHeader job_header_load(Store *store, RecordNumber at);
void job_header_save(Store *store, const JobHeader *job);
Dsb dsb_load(Store *store, RecordNumber at);
void dsb_save(Store *store, const Dsb *dsb);
OutputHeader output_header_load(Store *store, RecordNumber at);
void output_header_save(Store *store, const OutputHeader *output);
NoteHeader note_header_load(Store *store, RecordNumber at);
void note_header_save(Store *store, RecordNumber at, const NoteHeader *note);

/* The control area of an empty queue. */
void control_area_format(const Master *master, QueueRecord qcrs[QCR_COUNT]);

#endif
