/* What the files that make up a step program's side share. */
#ifndef STEP_INTERNAL_H
#define STEP_INTERNAL_H

#include "step/step.h"

/* A WTOR whose reply the program has not yet taken. */
typedef struct {
    uint32_t id;
    char *text; /* NULL until the reply, or the reason for none, has come */
    bool refused;
} Question;

struct Step {
    StepDescription description;
    LineSource answers;
    int requests; /* -1 with no supervisor */
    VECTOR(Question) questions;
    Catalog *catalog;
};

/* Ends the line, sends it and frees the buffer. */
void step_tell_and_free(Step *step, Buffer *line);
/* The next line of an answer, as step_ask gives the first. */
bool step_hear(Step *step, StepLine *answer, Error *error);
/* Prints a line on standard error. */
void step_show(const char *text);
/* A reply may come in the middle of other talk. */
void step_keep_reply(Step *step, const StepLine *line);

#endif
