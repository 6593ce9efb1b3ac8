/*
 * A request is the operator's note "request.NN": its asker's token, the job's number, whether it
 * is answered, and then the question or, once it is, the reply.
 */
#include "queue/request.h"

#include "queue/internal.h"
#include "system/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define KEY_PREFIX "request."

enum { REQUEST_NUMBERS = 100 };
enum { REQUEST_OWNER = 0, REQUEST_JOB = 8, REQUEST_ANSWERED = 12, REQUEST_TEXT = 13 };

typedef struct {
    char text[sizeof KEY_PREFIX "4294967295"];
} Key;

static Key key_of(unsigned number)
{
    Key key;
    snprintf(key.text, sizeof key.text, KEY_PREFIX "%02u", number);
    return key;
}

static bool is_live(Queue *queue, const Buffer *note)
{
    return note->length >= REQUEST_TEXT &&
           queue_owner_lives(queue, get64(note->data + REQUEST_OWNER));
}

/* A note whose asker has died counts as none. */
static bool load(Queue *queue, unsigned number, Buffer *note, bool *found, Error *error)
{
    note->length = 0;
    bool ok = queue_get_note(queue, NOTE_OPERATOR, key_of(number).text, note, found, error);
    *found = ok && *found && is_live(queue, note);
    return ok;
}

static bool store_with_text(Queue *queue, unsigned number, Buffer *note, const char *text,
                            Error *error)
{
    note->length = REQUEST_TEXT;
    buffer_string(note, text);
    return queue_put_note(queue, NOTE_OPERATOR, key_of(number).text, note->data, note->length,
                          error);
}

static bool post(Queue *queue, JobNumber job, const char *text, unsigned *number, Buffer *note,
                 Error *error)
{
    bool found = true;
    for (*number = 0; *number < REQUEST_NUMBERS; ++*number) {
        if (!load(queue, *number, note, &found, error))
            return false;
        if (found)
            continue;
        note->length = 0;
        buffer_fill(note, 0, REQUEST_TEXT);
        put64(note->data + REQUEST_OWNER, queue_own_token(queue));
        put32(note->data + REQUEST_JOB, job);
        return store_with_text(queue, *number, note, text, error);
    }
    return error_set(error, "the operator has %d requests open already", REQUEST_NUMBERS);
}

bool request_post(Queue *queue, JobNumber job, const char *text, unsigned *number, Error *error)
{
    Buffer note = {0};
    bool ok = queue_begin(queue, error) &&
              queue_end(queue, post(queue, job, text, number, &note, error), error);
    buffer_free(&note);
    if (ok) {
        char id[JOB_ID_SIZE];
        char *line = xprintf("*%02u %s", *number, text);
        log_write(queue->system, LOG_ACTION, job_id_text(job, id), line);
        free(line);
    }
    return ok;
}

bool request_find_reply(Queue *queue, unsigned number, Buffer *reply, bool *found, Error *error)
{
    Buffer note = {0};
    bool ok = load(queue, number, &note, found, error);
    *found = *found && note.data[REQUEST_ANSWERED];
    if (*found)
        buffer_append(reply, note.data + REQUEST_TEXT, note.length - REQUEST_TEXT);
    buffer_free(&note);
    return ok;
}

bool request_withdraw(Queue *queue, unsigned number, Error *error)
{
    return queue_delete_note(queue, NOTE_OPERATOR, key_of(number).text, error);
}

typedef struct {
    Queue *queue;
    RequestVisitor *visit;
    void *context;
} Visit;

static bool visit_note(const char *key, const Buffer *note, void *context)
{
    const Visit *visit = context;
    if (strncmp(key, KEY_PREFIX, strlen(KEY_PREFIX)) != 0)
        return true;
    Error ignored;
    if (!is_live(visit->queue, note)) {
        queue_delete_note(visit->queue, NOTE_OPERATOR, key, &ignored);
    } else if (!note->data[REQUEST_ANSWERED]) {
        char *text = xstrndup((const char *)note->data + REQUEST_TEXT, note->length - REQUEST_TEXT);
        visit->visit((unsigned)strtoul(key + strlen(KEY_PREFIX), NULL, 10),
                     get32(note->data + REQUEST_JOB), text, visit->context);
        free(text);
    }
    return true;
}

bool request_visit(Queue *queue, RequestVisitor *visit, void *context, Error *error)
{
    return queue_visit_notes(queue, NOTE_OPERATOR, visit_note, &(Visit){queue, visit, context},
                             error);
}

bool request_answer(Queue *queue, unsigned number, const char *reply, Error *error)
{
    if (!queue_begin(queue, error))
        return false;
    Buffer note = {0};
    bool found = false;
    bool ok = load(queue, number, &note, &found, error) &&
              ((found && !note.data[REQUEST_ANSWERED]) ||
               error_code(error, ENOENT, "IEE707I no request %02u is open", number));
    if (ok) {
        note.data[REQUEST_ANSWERED] = true;
        ok = store_with_text(queue, number, &note, reply, error);
    }
    buffer_free(&note);
    return queue_end(queue, ok, error);
}
