/*
 * usage: operate cancel|dump JOB
 *        operate reply.NN TEXT
 * Does to the queue what the operator's CANCEL and REPLY do, for testing the initiator by itself.
 */
#include "base/diag.h"
#include "base/tool.h"
#include "queue/input.h"
#include "queue/note.h"
#include "system/directory.h"

#include <stdlib.h>
#include <string.h>

static bool operate(Queue *queue, const char *verb, const char *operand, Error *error)
{
    JobNumber job;
    bool dump = strcmp(verb, "dump") == 0;
    if (!dump && strcmp(verb, "cancel") != 0)
        return queue_put_note(queue, NOTE_OPERATOR, verb, operand, strlen(operand), error);
    return job_line_parse(operand, &job, error) &&
           queue_cancel(queue, job, dump ? CANCEL_WITH_DUMP : CANCEL_PLAIN, error);
}

int main(int argc, char **argv)
{
    Error error;
    if (argc != 3)
        return STATUS_MISUSE;
    char *system = system_open(NULL, &error);
    Queue *queue = system ? queue_open(system, 0, &error) : NULL;
    bool ok = queue && operate(queue, argv[1], argv[2], &error);
    if (!ok)
        diag_error("%s", error.text);
    queue_close(queue);
    free(system);
    return ok ? STATUS_OK : STATUS_BAD_INPUT;
}
