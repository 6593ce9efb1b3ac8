/*
 * What a DD statement says, once procedures, overrides, symbols, DDNAME= and referbacks are done
 * with. The SIOT (step input/output table) holds what allocation needs; the JFCB (job file control
 * block) holds what OPEN needs. A zero means that the JCL did not say.
 */
#ifndef JOB_DD_H
#define JOB_DD_H

#include "data/attributes.h"
#include "job/table.h"

/* With their terminators. */
enum { JOB_NAME_SIZE = 9, JOB_DSNAME_SIZE = 45, JOB_SERIAL_SIZE = 7 };

/* Where a statement was written. */
typedef struct {
    const char *file;
    uint32_t line;
    uint32_t statement; /* its number in the listing */
} Origin;

/* An operand that is checked and kept, but that changes nothing on this system. */
typedef struct {
    const char *keyword, *value;
} Operand;

typedef LIST(Operand) OperandList;

/* An earlier DD: job->steps.items[step - 1].dds.items[dd - 1]. A zero `dd` means none. */
typedef struct {
    uint32_t step; /* 0: one of job->jct.dds */
    uint32_t dd;
} DdReference;

typedef enum {
    DD_DATA_SET,
    DD_DUMMY,    /* also DSN=NULLFILE, DYNAM, and a DDNAME= that nothing answered */
    DD_INSTREAM, /* DD * and DD DATA */
    DD_SYSOUT,
    DD_PATH,
} DdKind;

typedef enum { DISP_NEW, DISP_OLD, DISP_SHR, DISP_MOD } DispStatus;

typedef enum {
    DISP_DEFAULT,
    DISP_KEEP,
    DISP_DELETE,
    DISP_PASS,
    DISP_CATLG,
    DISP_UNCATLG,
} Disposition;

typedef enum { ANSWER_DEFAULT, ANSWER_YES, ANSWER_NO } Answer;

/* For SYSOUT=, and on an OUTPUT statement. */
typedef struct {
    char output_class;          /* with * already replaced by the message class */
    char writer[JOB_NAME_SIZE]; /* INTRDR, or a user's writer */
    char form[JOB_NAME_SIZE];
    char destination[2 * JOB_NAME_SIZE];
    char fcb[JOB_NAME_SIZE], ucs[JOB_NAME_SIZE];
    uint32_t copies;
    Answer hold;
} Printing;

/* Where allocation found a DD's data, or put it. */
typedef enum {
    PLACED_NOWHERE,
    PLACED_ON_VOLUME,
    PLACED_TEMPORARY,
    PLACED_DEDICATED, /* in a work data set that belongs to the initiator */
    PLACED_ON_HOST,
    PLACED_ON_TAPE,
    PLACED_ON_SPOOL,
    PLACED_AS_GROUP, /* each generation has a dynamic DD whose `same_as` is this one */
} Placement;

typedef struct {
    char name[JOB_NAME_SIZE]; /* empty: concatenated to the DD before */
    DdKind kind;
    DispStatus status;
    Disposition normal, abnormal;

    char unit[JOB_NAME_SIZE];
    uint32_t unit_count;
    bool parallel_mount, defer_mount;
    char unit_affinity[JOB_NAME_SIZE]; /* UNIT=AFF=ddname */

    bool private_volume, retain_volume;
    DdReference volume_of;               /* VOL=REF=*.step.dd, and SUBALLOC= */
    char volume_dsname[JOB_DSNAME_SIZE]; /* VOL=REF=dsname */
    char dcb_dsname[JOB_DSNAME_SIZE];    /* DCB=dsname or LIKE=: its label lies under the DCB */
    DdReference same_as;                 /* DSN=*.step.dd; the name is in the JFCB already */

    Printing printing;
    uint32_t output_limit; /* OUTLIM, in records */
    TextList outputs;      /* OUTPUT=, each as STEP-NUMBER.NAME; the first is in `printing` */
    bool free_at_close;

    /* Of in-stream data: EBCDIC records of jfcb.dcb.lrecl bytes, in `data` or else spooled. */
    Bytes data;
    Origin data_origin; /* of the first record */
    uint64_t records;
    uint64_t staged_at; /* while the reader has them in a file instead, where they start */

    OperandList recorded;
    Origin origin;

    /* Set by the reader for in-stream data, and by allocation for SYSOUT. */
    uint32_t spool_number;
    /* Set by allocation and termination. */
    bool allocated, created, found_in_catalog;
    bool passed;   /* it is on the passed data set queue */
    bool disposed; /* its disposition is done */
    bool dynamic;  /* the running program asked for it; no statement did */
    bool borrowed; /* as JOBLIB is: the step uses it, and gives it no disposition */
    bool was_mod;  /* its status is now NEW, since there was nothing to add to */
    Placement placement;
    DdReference received; /* the DD that passed it */
    uint64_t io_count;
} Siot;

/* The rest of DCB=. The two bytes hold the bits that a DCB has. */
typedef struct {
    uint32_t rkp, bufno, bufl, ncp, limct;
    uint8_t optcd, eropt;
    char bftek, bfaln;
} DcbOptions;

typedef enum { SPACE_NONE, SPACE_TRACKS, SPACE_CYLINDERS, SPACE_BLOCKS, SPACE_ABSOLUTE } SpaceUnit;

typedef struct {
    SpaceUnit unit;
    uint32_t block_length; /* for SPACE_BLOCKS */
    uint32_t primary, secondary, directory;
    bool release, contiguous, round;
} JclSpace;

typedef enum {
    LABEL_DEFAULT,
    LABEL_SL,
    LABEL_SUL,
    LABEL_NL,
    LABEL_NSL,
    LABEL_BLP,
    LABEL_AL,
    LABEL_AUL,
    LABEL_LTM,
} LabelType;

typedef enum { LABEL_IN_OUT, LABEL_IN, LABEL_OUT } LabelUse;
typedef enum { FILEDATA_DEFAULT, FILEDATA_TEXT, FILEDATA_BINARY, FILEDATA_RECORD } FileData;

/* PATHOPTS= */
enum {
    PATH_READ = 1,
    PATH_WRITE = 2,
    PATH_APPEND = 4,
    PATH_CREATE = 8,
    PATH_EXCLUSIVE = 16,
    PATH_TRUNCATE = 32,
};

typedef struct {
    /* Of a temporary data set, the last qualifier: OBJ for &&OBJ, R0000001 if it has no name. */
    char dsname[JOB_DSNAME_SIZE];
    char member[JOB_NAME_SIZE];
    bool temporary;
    bool relative;      /* DSN=GROUP(+1) */
    int32_t generation; /* the +1 */

    TextList volumes;
    uint32_t volume_sequence, volume_count;

    uint32_t file_sequence; /* LABEL=n */
    LabelType label;
    LabelUse label_use;
    uint32_t expires; /* yyyyddd */
    uint32_t retention_days;

    Attributes dcb; /* from DCB=, and the DCB keywords that stand alone */
    DcbOptions dcb_options;
    JclSpace space;
    bool library; /* DSNTYPE=LIBRARY or PDS */

    const char *path; /* as written; a relative one starts at the submitter's directory */
    FileData file_data;
    uint32_t path_options;
    uint32_t path_mode; /* as for chmod */
    Disposition path_normal, path_abnormal;

    /* Set by allocation: the whole name of a temporary data set or a generation. */
    char allocated_name[JOB_DSNAME_SIZE];
    char allocated_volume[JOB_SERIAL_SIZE];
    const char *allocated_path;
} Jfcb;

typedef struct {
    Siot siot;
    Jfcb jfcb;
} Dd;

typedef LIST(Dd) DdList;

extern const char *const answer_names[];
extern const Table origin_table, operand_table, reference_table, printing_table;
extern const Table siot_table, jfcb_table, dd_table;

#endif
