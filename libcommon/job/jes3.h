/* What the JES3 control statements of a job say. All is zero for a job that has none. */
#ifndef JOB_JES3_H
#define JOB_JES3_H

#include "job/dd.h"

typedef enum { LIMIT_WARN, LIMIT_CANCEL, LIMIT_DUMP } LimitAction;

typedef struct {
    uint64_t most; /* in single lines, cards, pages or bytes; 0 is no limit */
    LimitAction action;
} OutputLimit;

typedef enum { CYCLE_NONE, CYCLE_WEEKLY, CYCLE_MONTHLY, CYCLE_YEARLY } DeadlineCycle;

typedef struct {
    char type;       /* 0: the job has no deadline */
    uint32_t minute; /* of the day; may be 1440 */
    uint32_t date;   /* yyyymmdd, or 0 */
    DeadlineCycle cycle;
    uint32_t day; /* within the cycle, from 1; Sunday is 1 */
} Deadline;

typedef enum { MAINS_ANY, MAINS_GLOBAL, MAINS_LOCAL, MAINS_ONLY, MAINS_EXCEPT } MainChoice;

typedef enum {
    FAILURE_DEFAULT,
    FAILURE_RESTART,
    FAILURE_CANCEL,
    FAILURE_HOLD,
    FAILURE_PRINT,
} FailureOption;

typedef enum {
    SETUP_DEFAULT,
    SETUP_JOB,
    SETUP_HWS,
    SETUP_THWS,
    SETUP_DHWS,
    SETUP_ONLY,
    SETUP_EXCEPT,
} SetupMethod;

typedef enum {
    FETCH_DEFAULT,
    FETCH_ALL,
    FETCH_NONE,
    FETCH_SETUP,
    FETCH_ONLY,
    FETCH_EXCEPT,
} FetchMethod;

typedef enum { IORATE_DEFAULT, IORATE_LOW, IORATE_MEDIUM, IORATE_HIGH } IoRate;

/* The MAIN statement. Its HOLD=YES sets jct.held, and a CLASS= of one character jct.job_class. */
typedef struct {
    char job_class[JOB_NAME_SIZE];
    MainChoice system;
    TextList mains; /* for MAINS_ONLY and MAINS_EXCEPT */
    OutputLimit lines, cards, pages, bytes;
    Deadline deadline;
    FailureOption failure;
    Answer journal;
    SetupMethod setup;
    TextList setup_dds; /* each STEP.[PROCSTEP.]DD */
    FetchMethod fetch;
    TextList fetch_dds;
    IoRate io_rate;
    uint32_t logical_region; /* in K */
    char origin[2 * JOB_NAME_SIZE];
    char user[JOB_NAME_SIZE];
    TextList updates; /* procedure libraries that the job changes */
    OperandList recorded;
} Jes3Main;

/* What a predecessor's end does to this job. The default is D after a normal end, else R. */
typedef enum { NET_DEFAULT, NET_DECREMENT, NET_FLUSH, NET_RETAIN } NetAction;
typedef enum { RESUBMIT_HOLD, RESUBMIT_RUN, RESUBMIT_FLUSH } NetResubmission;

typedef struct {
    char unit[JOB_NAME_SIZE];
    uint32_t count;
} DeviceCount;

/* The NET statement: dependent job control. */
typedef struct {
    char id[JOB_NAME_SIZE]; /* empty: the job is in no network */
    uint32_t hold_count;    /* NHOLD */
    TextList successors;    /* RELEASE */
    NetAction normal, abnormal;
    bool operator_hold;
    uint32_t setup_count;                                    /* RELSCHCT */
    char other_net[JOB_NAME_SIZE], other_job[JOB_NAME_SIZE]; /* NETREL */
    bool keep_after_abend;                                   /* ABCMP=KEEP */
    NetResubmission resubmission;                            /* NRCMP */
    bool pool_only;                                          /* DEVPOOL=(NET,...) */
    LIST(DeviceCount) pool;
    bool release_pool; /* DEVRELSE */
    Origin origin;
} Jes3Net;

typedef enum {
    SPACING_DEFAULT,
    SPACING_PROGRAM,
    SPACING_SINGLE,
    SPACING_DOUBLE,
    SPACING_TRIPLE
} Spacing;

/* A FORMAT statement. */
typedef struct {
    bool punch;
    const char *ddname; /* [STEP.[PROCSTEP.]]DD, or "" for the job's defaults */
    Printing printing;  /* EXTWTR is its writer, CARRIAGE its FCB, TRAIN its UCS */
    bool no_copies;     /* COPIES=0 */
    bool has_priority;
    uint32_t priority;
    Spacing control;
    Answer overflow;
    OperandList recorded;
} Jes3Format;

/* A PROCESS statement. */
typedef struct {
    char name[JOB_NAME_SIZE];
    TextList parameters; /* the cards that followed it */
} Jes3Process;

/* A DATASET statement, with its cards. A DD with DDNAME= of this name has the cards as well. */
typedef struct {
    char ddname[JOB_NAME_SIZE];
    char output_class;
    Bytes data; /* 80-byte EBCDIC records */
} Jes3DataSet;

typedef struct {
    Jes3Main main;
    Jes3Net net;
    LIST(Jes3Format) formats;
    LIST(Jes3Process) processes;
    LIST(Jes3DataSet) data_sets;
    OperandList network_account; /* NETACCT */
} Jes3;

extern const Table jes3_table;

#endif
