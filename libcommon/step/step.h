/*
 * A step program's side of a job step. The program is run as `PROGRAM --step FILE`.
 *
 * With the FILE "-" it has a supervisor (the initiator, or s370run for a program that was linked
 * to): the description comes on standard input, and then the two talk over standard input and
 * output. With a real file the step is being replayed by hand: messages go to standard error,
 * replies come from standard input, and what only an initiator can do is refused.
 *
 *     int main(int argc, char **argv)
 *     {
 *         Error error;
 *         Step *step = step_start("iebcopy", argc, argv);
 *         if (!step)
 *             return STATUS_TOOL_FAILED;
 *         RecordReader *in = step_reader(step, "SYSUT1", &error);
 *         ...
 *         return step_finish(step, 0);
 *     }
 */
#ifndef STEP_STEP_H
#define STEP_STEP_H

#include "base/tool.h"
#include "catalog/catalog.h"
#include "data/library.h"
#include "data/records.h"
#include "step/description.h"

typedef struct Step Step;

/* The whole start of a main: tool_start, --step, --help and --version. NULL after a diagnostic. */
Step *step_start(const char *name, int argc, char **argv);
/* For a main with options of its own. */
Step *step_open(const char *file, Error *error);
/* A step with no supervisor and an empty description, for the caller to fill. */
Step *step_alone(void);
StepDescription *step_description(Step *step);
bool step_is_supervised(const Step *step);
/* Opened on first use, with the job's scratch layer, and closed with the step. */
Catalog *step_catalog(Step *step, Error *error);

/* How a step ended. */
typedef struct {
    bool abended;
    uint32_t code;         /* the condition code, 0 to 4095 */
    uint32_t system, user; /* of an abend: 0x0C7, or 0 and the user's code */
} StepResult;

/*
 * Each reports the result, releases the step, and gives the status for main to return. The cause
 * of an abend is one line, which is listed and is shown in the step's line on the terminal; with
 * step_end it may be NULL.
 */
int step_finish(Step *step, uint32_t code);
int step_abend(Step *step, uint32_t system, const char *cause, ...) PRINTF_LIKE(3, 4);
int step_end(Step *step, const StepResult *result, const char *cause);

/* Routing codes as WTO has them: code 1 is the highest of 16 bits. */
enum { ROUTE_MASTER = 0x8000, ROUTE_INFORMATION = 0x4000, ROUTE_PROGRAMMER = 0x0020 };

/* A line among the job's system messages, as IEC130I is. */
void step_message(Step *step, const char *format, ...) PRINTF_LIKE(2, 3);
/* WTO: a line for the operator and the job log. With ROUTE_PROGRAMMER it is a message too. */
void step_wto(Step *step, uint32_t routing, const char *text);
/* WTOR: waits for the reply, which replaces what was in the buffer. Fails if none can come. */
bool step_wtor(Step *step, uint32_t routing, const char *text, Buffer *reply, Error *error);

/* The same without waiting. The caller numbers its requests, from 1. */
void step_wtor_begin(Step *step, uint32_t id, uint32_t routing, const char *text);
/* DATA_OK: the reply to `id`. DATA_END: none yet. DATA_FAILED: `id` will never have one. */
DataResult step_wtor_poll(Step *step, uint32_t *id, Buffer *reply, Error *error);
void step_wtor_cancel(Step *step, uint32_t id);

/* One OPEN of a data set, when it is closed: for accounting, and for FREE=CLOSE. */
typedef struct {
    const char *dd;
    uint32_t part; /* its index in the concatenation */
    bool output;
    uint64_t blocks, records;
} StepUse;

void step_closed(Step *step, const StepUse *use);
/* The most storage that the program had, for IEF374I. */
void step_storage_used(Step *step, uint64_t bytes);
/* A checkpoint is safely in the data set of this DD: an automatic restart may resume there. */
void step_checkpoint(Step *step, const char *dd, const char *id);

/* Why dynamic allocation failed, in Error.code: the error reason codes of SVC 99. */
enum {
    DYNAMIC_IN_USE = 0x0210,
    DYNAMIC_NO_UNIT = 0x021C,
    DYNAMIC_BAD_PARAMETER = 0x035C,
    DYNAMIC_DD_IN_USE = 0x0410,
    DYNAMIC_NO_DD = 0x0438,
    DYNAMIC_NOT_ALLOCATED = 0x0440,
    DYNAMIC_DENIED = 0x0470,
    DYNAMIC_NOT_CATALOGED = 0x1708,
    DYNAMIC_DUPLICATE = 0x4704,
};

/* A request in the words of JCL. NULL and 0 mean "not given". */
typedef struct {
    const char *dd;                /* if not given, a name SYSnnnnn is made up */
    const char *dsname, *member;   /* "&&NAME" is temporary; the member may be "+1" */
    const char *status;            /* NEW, OLD, MOD or SHR; OLD if a name is given, else NEW */
    const char *normal, *abnormal; /* KEEP, DELETE, CATLG or UNCATLG */
    const char *volume, *unit;
    const char *sysout, *writer; /* the class may be "*" */
    const char *path;
    bool dummy, free_at_close;
    Attributes attributes;
    Space space;
} StepAllocation;

/* Dynamic allocation. The new DD joins the description. */
StepDd *step_allocate(Step *step, const StepAllocation *request, Error *error);
/* Disposes of a DD now, and takes it out. `disposition` overrides its own, or is NULL. */
bool step_free(Step *step, const char *name, const char *disposition, Error *error);
/*
 * Takes a data set's name for the rest of the job, as DISP=OLD or SHR would: to be done before
 * deleting or renaming one that has no DD. DYNAMIC_IN_USE names the job that has it.
 */
bool step_reserve(Step *step, const char *dsname, bool exclusive, Error *error);

/*
 * Any other request, such as a call of SORT's E15 exit: sends the line in the buffer, and waits
 * for the answer. An answer "refused" fails, with its code and text.
 */
bool step_ask(Step *step, const Buffer *request, StepLine *answer, Error *error);
/* Sends a line that needs no answer. */
void step_tell(Step *step, const Buffer *line);

/* The code of the error when a step has no such DD. */
enum { STEP_NO_DD = ENXIO };

/* NULL if there is none. */
StepDd *step_dd(Step *step, const char *name);
/* These open a DD in one call. Errors name it. A missing DD also gets the message IEC130I. */
RecordReader *step_reader(Step *step, const char *name, Error *error);
/* `defaults`, or NULL, gives what neither the DD nor the label does. */
RecordWriter *step_writer(Step *step, const char *name, const Attributes *defaults, Error *error);
Library *step_library(Step *step, const char *name, Error *error);
/* These close what those opened, and report its use. Closing a NULL reader is harmless. */
void step_close_reader(Step *step, const char *name, RecordReader *reader);
bool step_close_writer(Step *step, const char *name, RecordWriter *writer, Error *error);
/* The abend that a failure of the record layer calls for: 0x722 for OUTLIM, 0xB37... or 0. */
uint32_t step_abend_for(const Error *error, const StepDd *dd);

#endif
