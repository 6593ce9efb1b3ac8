/*
 * The one syntax of a step description and of all that is said while a step runs: a line with a
 * verb and then fields, as in "message text=HELLO%20THERE". See batch370-step(5).
 */
#ifndef STEP_LINE_H
#define STEP_LINE_H

#include "base/buffer.h"
#include "base/memory.h"
#include "data/dataset.h"

enum { STEP_LINE_LIMIT = 1024 * 1024 };

typedef struct {
    const char *key;
    const char *value; /* any bytes, and then a terminator */
    size_t length;
} StepField;

/* A line that was read. A zeroed one can be read into, again and again. */
typedef struct {
    const char *verb;
    VECTOR(StepField) fields;
    Buffer storage;
} StepLine;

/* A line is written into a buffer: its verb, its fields, its end. */
void line_begin(Buffer *out, const char *verb);
void line_add(Buffer *out, const char *key, const char *text);
void line_add_bytes(Buffer *out, const char *key, const void *bytes, size_t length);
void line_add_number(Buffer *out, const char *key, uint64_t number);
void line_end(Buffer *out);
/* Writes a whole line again, to pass it on. */
void line_copy(Buffer *out, const StepLine *line);

/* Parses one line, given without its newline. */
bool line_parse(StepLine *line, const char *text, size_t length, Error *error);
bool line_is(const StepLine *line, const char *verb);
/* The first field with the key. If there is none they give NULL, "" and 0. */
const StepField *line_field(const StepLine *line, const char *key);
const char *line_text(const StepLine *line, const char *key);
uint64_t line_number(const StepLine *line, const char *key);
void line_free(StepLine *line);

/* Lines from a descriptor. Zeroed but for `fd`, it is ready. */
typedef struct {
    int fd;
    Buffer pending;
    size_t taken; /* of what is pending */
} LineSource;

/* Waits for the next line. A last line with no newline is dropped: its writer died. */
DataResult line_read(LineSource *source, StepLine *line, Error *error);
/* Whether line_read has a line without reading the descriptor. */
bool line_ready(const LineSource *source);

#endif
