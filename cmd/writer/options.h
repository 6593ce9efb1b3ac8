/* What the command line asks of the writer. */
#ifndef WRITER_OPTIONS_H
#define WRITER_OPTIONS_H

#include "queue/outserv.h"

typedef enum { MODE_NAMED = 0, MODE_DRAIN = 1, MODE_SERVE = 2 } Mode;
typedef enum { TYPE_ANY, TYPE_PRINT, TYPE_PUNCH } OutputType;
typedef enum { PAUSE_NEVER, PAUSE_FORMS, PAUSE_DATA_SET } Pause;

/* Which output entries this writer takes. Whatever is NULL or 0 takes all. */
typedef struct {
    const char *classes; /* in order of preference */
    const char *destination, *forms, *fcb, *ucs;
    OutputType type;
    uint64_t least_bytes, most_bytes;
    bool held;   /* those that are held, as well */
    bool routed; /* only those whose destination has a directory or a command */
} Criteria;

typedef struct {
    const char *system;
    Mode mode;
    Criteria criteria;
    Target target;                /* with neither path nor command, standard output */
    VECTOR(const char *) ddnames; /* --dd */
    bool keep, direct;
    Pause pause;
    unsigned max_rc;
    char *const *jobs; /* operands, in place of job lines; ended by NULL */
} Options;

typedef enum { OPTIONS_RUN, OPTIONS_ANSWERED, OPTIONS_MISUSED } OptionsResult;

/* Prints the help, the version or what is wrong. The caller frees ddnames.items. */
OptionsResult options_parse(Options *options, int argc, char **argv);

#endif
