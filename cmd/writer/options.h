/* What the command line asks of the writer. */
#ifndef WRITER_OPTIONS_H
#define WRITER_OPTIONS_H

#include "base/memory.h"

#include <stdint.h>

typedef struct Format Format;

enum { MOST_SEPARATORS = 3, MOST_PAGE_LINES = 254, HIGHEST_RETURN_CODE = 4095 };

typedef enum { MODE_NAMED, MODE_DRAIN, MODE_SERVE } Mode;
typedef enum { PAUSE_NEVER, PAUSE_FORMS, PAUSE_DATA_SET } Pause;

/* Which output entries this writer takes. Whatever is NULL or 0 takes all. */
typedef struct {
    const char *classes; /* in order of preference */
    const char *destination, *forms, *fcb, *ucs;
    bool only_print, only_punch;
    uint64_t least_bytes, most_bytes;
    bool held;   /* those that are held, as well */
    bool routed; /* only those whose destination has a directory or a command */
} Criteria;

/* Where output goes: a directory or a bundle, a command, or with neither standard output. */
typedef struct {
    const char *path, *command;
    const Format *format;
    unsigned separators, trailers; /* pages before and after each job */
    const char *separator_command;
    unsigned page_lines; /* for data without carriage control; 0 leaves it unbroken */
} Target;

typedef struct {
    const char *system;
    Mode mode;
    Criteria criteria;
    Target target;
    VECTOR(const char *) ddnames; /* --dd */
    bool keep, direct;
    Pause pause;
    unsigned max_rc;
    char *const *jobs; /* operands, in place of job lines; ended by NULL */
} Options;

#endif
