/* A step program's messages to the operator, and the replies to them. */
#include "step/internal.h"

#include "base/file.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* That of step_wtor, apart from the caller's own numbers. */
enum { WAITED_FOR_ID = 0 };

static void tell_console(Step *step, Buffer *line, uint32_t routing, const char *text)
{
    line_add_number(line, "routing", routing);
    line_add(line, "text", text);
    step_tell_and_free(step, line);
    if (!step_is_supervised(step))
        step_show(text);
}

void step_wto(Step *step, uint32_t routing, const char *text)
{
    Buffer line = {0};
    line_begin(&line, "wto");
    tell_console(step, &line, routing, text);
}

void step_wtor_begin(Step *step, uint32_t id, uint32_t routing, const char *text)
{
    Buffer line = {0};
    VECTOR_PUSH(&step->questions)->id = id;
    line_begin(&line, "wtor");
    line_add_number(&line, "id", id);
    tell_console(step, &line, routing, text);
}

static Question *find_question(Step *step, uint32_t id)
{
    for (size_t i = 0; i < step->questions.count; i++)
        if (step->questions.items[i].id == id)
            return &step->questions.items[i];
    return NULL;
}

static void forget(Step *step, Question *question)
{
    size_t after = --step->questions.count - (size_t)(question - step->questions.items);
    free(question->text);
    memmove(question, question + 1, after * sizeof *question);
}

void step_wtor_cancel(Step *step, uint32_t id)
{
    Question *question = find_question(step, id);
    if (!question)
        return;
    forget(step, question);
    Buffer line = {0};
    line_begin(&line, "withdraw");
    line_add_number(&line, "id", id);
    step_tell_and_free(step, &line);
}

static void settle(Question *question, bool refused, const char *text)
{
    if (question && !question->text)
        *question = (Question){question->id, xstrdup(text), refused};
}

void step_keep_reply(Step *step, const StepLine *line)
{
    bool refused = !line_field(line, "text");
    settle(find_question(step, (uint32_t)line_number(line, "id")), refused,
           line_text(line, refused ? "refused" : "text"));
}

/* A byte at a time, since a DD may go on to read the rest of standard input. */
static void read_typed_reply(Question *question)
{
    Buffer text = {0};
    uint8_t byte = 0;
    while (text.length < STEP_LINE_LIMIT && read_all(STDIN_FILENO, &byte, 1) == 1 && byte != '\n')
        buffer_byte(&text, byte);
    bool ended = byte != '\n' && text.length == 0;
    settle(question, ended, ended ? "no reply: standard input has ended" : buffer_text(&text));
    buffer_free(&text);
}

/* Waits for one reply. What is typed, and the loss of the supervisor, settle this question. */
static void hear(Step *step, Question *question)
{
    StepLine line = {0};
    Error error;
    if (!step_is_supervised(step))
        read_typed_reply(question);
    else if (line_read(&step->answers, &line, &error) == DATA_OK)
        step_keep_reply(step, &line);
    else
        settle(question, true, "the step's supervisor has gone");
    line_free(&line);
}

static bool take(Step *step, Question *question, Buffer *reply, Error *error)
{
    bool ok = !question->refused || error_set(error, "%s", question->text);
    reply->length = 0;
    buffer_string(reply, ok ? question->text : "");
    forget(step, question);
    return ok;
}

static bool can_hear(const Step *step)
{
    struct pollfd input = {step_is_supervised(step) ? step->answers.fd : STDIN_FILENO, POLLIN, 0};
    return (step_is_supervised(step) && line_ready(&step->answers)) || poll(&input, 1, 0) > 0;
}

DataResult step_wtor_poll(Step *step, uint32_t *id, Buffer *reply, Error *error)
{
    if (step->questions.count && !step->questions.items[0].text && can_hear(step))
        hear(step, &step->questions.items[0]);
    for (size_t i = 0; i < step->questions.count; i++) {
        Question *question = &step->questions.items[i];
        if (question->text) {
            *id = question->id;
            return take(step, question, reply, error) ? DATA_OK : DATA_FAILED;
        }
    }
    return DATA_END;
}

bool step_wtor(Step *step, uint32_t routing, const char *text, Buffer *reply, Error *error)
{
    step_wtor_begin(step, WAITED_FOR_ID, routing, text);
    Question *question = &step->questions.items[step->questions.count - 1];
    while (!question->text)
        hear(step, question);
    return take(step, question, reply, error);
}
