/*
 * A step description: all that a program needs to run one job step, with its data sets already
 * allocated. It travels as plain text, which batch370-step(5) defines.
 */
#ifndef STEP_DESCRIPTION_H
#define STEP_DESCRIPTION_H

#include "base/arena.h"
#include "step/line.h"

enum { STEP_NAME_SIZE = 9, STEP_VOLUMES = 5 };

typedef enum { STEP_NEW, STEP_OLD, STEP_MOD, STEP_SHR } StepStatus;
typedef enum { STEP_DISK, STEP_TAPE, STEP_SYSIN, STEP_SYSOUT, STEP_DUMMY } StepDevice;

/*
 * What a JFCB (job file control block) says of one data set, beyond what its Location does. The
 * Location has the name, the member, the main DCB values and the tape label.
 */
typedef struct {
    StepStatus status;
    StepDevice device; /* as a program should see it; a host file is on a disk */
    uint32_t address;  /* of the unit, as in the listing: 0x150 */
    char volume[VOLSER_SIZE];
    char sysout_class[2];
    bool temporary, cataloged, free_at_close;
    bool input_only, output_only; /* LABEL=(,,,IN) and (,,,OUT) */
    Space space;
    uint32_t expires; /* YYYYDDD, or 0 */
    /* The rest of DCB=. Zero or empty is "not given". */
    uint32_t bufno, bufl, ncp, limct, rkp;
    uint32_t optcd, eropt; /* with the bits that a DCB has */
    char bftek[2], bfaln[2];
    const char *native;      /* SUBSYS=(UNIX,...): how a native program is to get it; or NULL */
    const char *source_file; /* of in-stream data: where its first record was written; or NULL */
    uint32_t source_line;
} StepDataSet;

/* A DD name and its concatenation. The two arrays run side by side. */
typedef struct {
    char name[STEP_NAME_SIZE];
    size_t count;
    Location *locations;
    StepDataSet *data_sets;
    bool dynamic; /* allocated while the step ran */
} StepDd;

/* Zeroed, it is empty. Its strings are NULL when not given, and like its DDs lie in the arena. */
typedef struct {
    char job_name[STEP_NAME_SIZE];
    char step_name[STEP_NAME_SIZE];     /* of the job's own EXEC statement */
    char procstep_name[STEP_NAME_SIZE]; /* of the EXEC inside a procedure, or empty */
    char program[STEP_NAME_SIZE];
    char user[STEP_NAME_SIZE];
    uint64_t job_number;
    uint32_t step_number; /* from 1 */
    const char *parm;     /* UTF-8 */
    const char *programmer, *account;
    uint64_t region;              /* in bytes; 0 is as much as there is */
    uint64_t cpu_limit_ms;        /* 0 is none. A program that passes it is sent SIGXCPU */
    uint64_t start_time;          /* of the step, in seconds since 1970 */
    const char *system, *scratch; /* the directories, for catalog_open */
    const char *directory;        /* where the job was submitted */
    const char *work_directory;   /* for work files; it may not exist yet, and goes with the job */
    const char *codepage_name;
    const char *engine, *trace; /* as the options of s370run */
    bool fixed_time; /* start_time is $SOURCE_DATE_EPOCH, and the clock is to run from it */
    bool confined;
    bool no_checkpoints;        /* RD=NC or RNC: CHKPT is to do nothing */
    const char *restart_id;     /* if given, resume at this checkpoint; "" is the latest */
    const char *restart_dd;     /* the DD of the data set that holds it */
    const char *program_dd;     /* with PGM=*.step.dd, the DD whose library holds the program */
    VECTOR(StepDd *) dds;       /* in the order of the JCL, with JOBLIB first */
    VECTOR(Location) link_list; /* searched after STEPLIB or JOBLIB */
    VECTOR(StepField) extras;   /* what a caller and its program agree on, such as SORT's list */
    const CodePage *codepage;   /* set by reading, here and in each Location; never NULL then */
    Arena arena;
} StepDescription;

/* The first DD of that name, or NULL. */
StepDd *description_dd(const StepDescription *description, const char *name);
/*
 * Adds a data set to a new DD, or with an empty name to the last DD, and gives that DD. The
 * location's strings are copied. `data_set` may be NULL.
 */
StepDd *description_add(StepDescription *description, const char *name, const Location *location,
                        const StepDataSet *data_set);
/* Takes a DD out of the list. Its memory lasts as long as the description. */
void description_remove(StepDescription *description, const StepDd *dd);
void description_add_extra(StepDescription *description, const char *key, const void *value,
                           size_t length);
/* NULL if there is none. */
const StepField *description_extra(const StepDescription *description, const char *key);

/*
 * Makes `to` the description of a program that `from` calls: the same job, limits, link list and
 * DDs, and no program, PARM or extras. The DDs are copies, to rename at will; `from` must outlive
 * it.
 */
void description_inherit(StepDescription *to, const StepDescription *from);

/* Appends the whole text. */
void description_write(const StepDescription *description, Buffer *out);
/* Reads up to and with the line "end". On failure the description must still be freed. */
bool description_read(StepDescription *description, LineSource *source, Error *error);
/* The lines of one DD alone, as the answer to an allocation has them. */
void description_write_dd(const StepDd *dd, Buffer *out);
bool description_read_dd(StepDescription *description, const StepLine *line, Error *error);
void description_free(StepDescription *description);

#endif
