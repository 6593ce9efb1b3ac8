/*
 * What a job says to the operator. A request is answered by the next --reply, else by whoever
 * answers first: the user at the terminal, or an operator through the queue.
 */
#ifndef INITIATOR_CONSOLE_H
#define INITIATOR_CONSOLE_H

#include "run.h"

typedef struct {
    uint32_t id;     /* the asker's own */
    unsigned number; /* the operator's, NN */
    int64_t deadline;
    const char *reply; /* one that was there from the start */
} Request;

/* The requests that one step has open. It starts as console_start gives it. */
typedef struct {
    Run *run;
    VECTOR(Request) requests;
    int terminal; /* to poll; -1 if it is not being read */
    uint32_t lines, programmer_lines;
} Console;

Console console_start(Run *run);
/* Withdraws what is still open. */
void console_end(Console *console);

/* Whether the step may add one more line to the listing. The first that it may not is noted. */
bool console_admits_line(Console *console);
void console_write(Console *console, uint32_t routing, const char *text);
bool console_ask(Console *console, uint32_t id, const char *text, Error *error);
void console_withdraw(Console *console, uint32_t id);
/*
 * Never waits. DATA_OK: `text` is the reply to `id`. DATA_FAILED: it is why there will be none.
 * DATA_END: nothing yet.
 */
DataResult console_poll(Console *console, uint32_t *id, Buffer *text);

#endif
