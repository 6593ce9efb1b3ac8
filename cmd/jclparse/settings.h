/* What holds for every job that one reader reads: its options, and the site's defaults. */
#ifndef SETTINGS_H
#define SETTINGS_H

#include "job/job.h"
#include "read/message.h"
#include "text/codepage.h"

/* What becomes of an operator command in the input stream. */
typedef enum { COMMANDS_RUN, COMMANDS_SHOW, COMMANDS_ASK, COMMANDS_IGNORE } CommandDisposition;

/* The groups of commands beyond those that only ask. */
enum { AUTHORITY_SYSTEM = 1, AUTHORITY_IO = 2, AUTHORITY_CONSOLE = 4 };

/* The member READER of SYS1.PARMLIB. */
typedef struct {
    char job_class[2], message_class[2];
    uint32_t priority;
    uint32_t minutes; /* of a step; 1440 is no limit */
    uint64_t region;  /* in bytes */
    StatementLevel statement_level;
    bool allocation_messages;
    bool needs_account, needs_programmer, allows_blp;
    CommandDisposition commands;
    unsigned authority;
    char system_name[JOB_NAME_SIZE];
    char programs[256]; /* the site's own, that a PROCESS statement may name; with commas */
} ReaderDefaults;

typedef struct Settings {
    bool checking;    /* nothing is queued */
    bool checks_only; /* or printed */
    bool syntax_only; /* and no library is read */
    bool keeps_data;  /* in-stream data is wanted afterwards */
    bool keeps_flat;  /* and so are the flat statements */
    WarningSet warnings;
    ReaderDefaults defaults;
    CodePage page;
    const char *system; /* NULL if there is none */
    Submission submission;
    TextList proclibs;
    OperandList symbols;
    bool holds;     /* every job */
    char job_class; /* of every job, or 0 */
    /* Is given each operator command. False, with the reason, if it was not obeyed. */
    bool (*command)(const struct Settings *settings, const char *text, Error *error);
    Arena arena;
} Settings;

/* Reads the site's defaults. `overrides` are further KEYWORD=VALUE operands for them. */
bool settings_load_defaults(Settings *settings, const TextList *overrides, Error *error);
/* Takes a copy of how other jobs were submitted, with their code page. */
bool settings_adopt(Settings *settings, const Submission *submission, Error *error);
/* Makes a JCL name of any text, such as a login or a file's name. It may come out empty. */
void name_from_text(char name[JOB_NAME_SIZE], const char *text);

#endif
