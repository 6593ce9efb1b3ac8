/* One run of the reader: takes jobs from its inputs, and does with each what the mode asks. */
#ifndef READER_H
#define READER_H

#include "print/results.h"
#include "submit/submit.h"

typedef struct {
    Options *options;
    Submitter submitter; /* when queueing */
    Results results;     /* when not */
    char *system;
    bool failed; /* some input was bad, or could not be read */
} Reader;

/* Gives the exit status. */
int reader_run(Options *options);
/* Reads all the jobs of one stream, and closes it. */
void reader_read(Reader *reader, LineReader *lines, const char *name);

#endif
