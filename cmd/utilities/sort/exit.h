/*
 * The exits of a program that has called SORT: E15 sees each record on its way in, E32 supplies
 * those of a merge, and E35 sees each on its way out. The caller runs in s370run, so each call is
 * a request on the step's pipe.
 */
#ifndef SORT_EXIT_H
#define SORT_EXIT_H

#include "sort/reformat.h"

typedef enum {
    EXIT_KEEP = 0,
    EXIT_DELETE = 4,
    EXIT_DONE = 8,
    EXIT_INSERT = 12,
    EXIT_FAILED = 16
} ExitCode;

typedef struct {
    Utility *utility;
    const char *name;
    bool active; /* the caller has it, and it has not yet asked to be left alone */
    Shape shape; /* of the records that it gives */
    Buffer request, previous;
    StepLine answer;
} Exit;

void exit_start(Exit *exit, Utility *utility, const char *name, Shape shape);
/*
 * `record` is NULL at the end of the input, and `file` counts from 1, or is 0. With KEEP and
 * INSERT *given is a record, valid until the next call. A failure has been reported.
 */
ExitCode exit_call(Exit *exit, const Record *record, size_t file, Record *given);

typedef bool RecordTaker(void *context, const Record *record);
/* Passes on all that the exit makes of a record, or with NULL of the end. */
bool exit_filter(Exit *exit, const Record *record, RecordTaker *take, void *context);
void exit_free(Exit *exit);

#endif
