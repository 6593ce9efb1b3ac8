/* The command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "settings.h"

typedef enum {
    MODE_QUEUE,
    MODE_CHECK,
    MODE_SYNTAX,
    MODE_EXPAND,
    MODE_XML,
    MODE_DOT,
    MODE_SCHEMA,
} Mode;

typedef struct {
    Mode mode;
    bool sarif, origins;
    bool strict; /* a warning fails a check */
    const char *system;
    TextList warnings, defaults; /* the words of -W, and the operands of --set */
    uint32_t parent;
    /* Readers that stay up. */
    const char *hot;
    uint32_t port;
    bool listens, trusts;
    /* Spooling now and interpreting later. */
    bool spools, interprets;
    TextList files;
    Settings settings;
} Options;

/* Fills zeroed options. Gives -1 to go on, or else the status with which to exit. */
int options_parse(Options *options, int argc, char **argv);

#endif
