/* A step program's conversation with its supervisor, and what stands in for one in a replay. */
#include "step/internal.h"

#include "base/diag.h"
#include "base/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_FREE_FD = 3, HIGHEST_CODE = 4095 };

Step *step_alone(void)
{
    Step *step = xcalloc(1, sizeof *step);
    step->description.codepage = codepage_default();
    step->requests = step->answers.fd = -1;
    return step;
}

static void step_release(Step *step)
{
    if (step->requests >= 0)
        close(step->requests);
    if (step->answers.fd >= 0)
        close(step->answers.fd);
    buffer_free(&step->answers.pending);
    for (size_t i = 0; i < step->questions.count; i++)
        free(step->questions.items[i].text);
    free(step->questions.items);
    catalog_close(step->catalog);
    description_free(&step->description);
    free(step);
}

/* The channel leaves the standard descriptors, so that nothing else can print into it. */
static bool take_channel(Step *step, Error *error)
{
    step->answers.fd = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, FIRST_FREE_FD);
    step->requests = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, FIRST_FREE_FD);
    if (step->answers.fd < 0 || step->requests < 0)
        return error_errno(error, "cannot use standard input and output");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    close(STDIN_FILENO);
    return open("/dev/null", O_RDONLY) == STDIN_FILENO ||
           error_errno(error, "cannot open /dev/null");
}

Step *step_open(const char *file, Error *error)
{
    Step *step = step_alone();
    bool ok;
    if (strcmp(file, "-") == 0)
        ok = take_channel(step, error);
    else
        ok = (step->answers.fd = open(file, O_RDONLY | O_CLOEXEC)) >= 0 ||
             error_errno(error, "cannot open %s", file);
    if (ok && (description_read(&step->description, &step->answers, error) ||
               error_prefix(error, "%s", file)))
        return step;
    step_release(step);
    return NULL;
}

Step *step_start(const char *name, int argc, char **argv)
{
    tool_start(name);
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        tool_print_version();
        exit(STATUS_OK);
    }
    if (argc == 2 && strcmp(argv[1], "--help") == 0) {
        printf("Usage: %s --step FILE\n"
               "Runs the job step that FILE describes; see batch370-step(5).\n",
               name);
        exit(STATUS_OK);
    }
    if (argc != 3 || strcmp(argv[1], "--step") != 0) {
        tool_misuse("this program is run by a job step, with --step FILE");
        return NULL;
    }
    Error error;
    Step *step = step_open(argv[2], &error);
    if (!step)
        diag_error("%s", error.text);
    return step;
}

StepDescription *step_description(Step *step)
{
    return &step->description;
}

bool step_is_supervised(const Step *step)
{
    return step->requests >= 0;
}

Catalog *step_catalog(Step *step, Error *error)
{
    const StepDescription *description = &step->description;
    if (!description->system)
        error_set(error, "the step has no system directory");
    else if (!step->catalog)
        step->catalog = catalog_open(description->system, description->scratch, error);
    if (step->catalog && description->confined)
        catalog_protect(step->catalog);
    return step->catalog;
}

/* A failure means that the supervisor is gone, and this process is about to be killed. */
void step_tell(Step *step, const Buffer *line)
{
    if (step_is_supervised(step))
        write_all(step->requests, line->data, line->length);
}

void step_tell_and_free(Step *step, Buffer *line)
{
    line_end(line);
    step_tell(step, line);
    buffer_free(line);
}

bool step_hear(Step *step, StepLine *answer, Error *error)
{
    DataResult result;
    while ((result = line_read(&step->answers, answer, error)) == DATA_OK &&
           line_is(answer, "reply"))
        step_keep_reply(step, answer);
    if (result != DATA_OK)
        return result == DATA_END && error_set(error, "the step's supervisor has gone");
    if (line_is(answer, "refused"))
        return error_code(error, (int)line_number(answer, "code"), "%s", line_text(answer, "text"));
    return true;
}

bool step_ask(Step *step, const Buffer *request, StepLine *answer, Error *error)
{
    if (!step_is_supervised(step))
        return error_code(error, DYNAMIC_DENIED, "only a step that an initiator runs can ask this");
    step_tell(step, request);
    return step_hear(step, answer, error);
}

void step_show(const char *text)
{
    Buffer line = {0};
    append_printable(&line, text, strlen(text));
    fprintf(stderr, "%s\n", buffer_text(&line));
    buffer_free(&line);
}

static int status_of(const StepResult *result)
{
    return result->abended ? STATUS_ABEND : (int)MIN(result->code, STATUS_HIGHEST_CODE);
}

static void show_abend(const StepResult *result, const char *cause)
{
    const char *colon = cause ? ": " : "";
    if (result->system)
        diag_error("ABEND S%03X%s%s", result->system, colon, cause ? cause : "");
    else
        diag_error("ABEND U%04u%s%s", result->user, colon, cause ? cause : "");
}

int step_end(Step *step, const StepResult *result, const char *cause)
{
    Buffer line = {0};
    line_begin(&line, "result");
    if (!result->abended)
        line_add_number(&line, "code", result->code & HIGHEST_CODE);
    else if (result->system)
        line_add_number(&line, "system", result->system);
    else
        line_add_number(&line, "user", result->user);
    if (cause)
        line_add(&line, "cause", cause);
    step_tell_and_free(step, &line);
    if (result->abended && !step_is_supervised(step))
        show_abend(result, cause);
    step_release(step);
    return status_of(result);
}

int step_finish(Step *step, uint32_t code)
{
    return step_end(step, &(StepResult){.code = code}, NULL);
}

int step_abend(Step *step, uint32_t system, const char *cause, ...)
{
    Buffer text = {0};
    va_list values;
    va_start(values, cause);
    buffer_vprintf(&text, cause, values);
    va_end(values);
    int status =
        step_end(step, &(StepResult){.abended = true, .system = system}, buffer_text(&text));
    buffer_free(&text);
    return status;
}

void step_message(Step *step, const char *format, ...)
{
    Buffer text = {0}, line = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&text, format, values);
    va_end(values);
    line_begin(&line, "message");
    line_add(&line, "text", buffer_text(&text));
    step_tell_and_free(step, &line);
    if (!step_is_supervised(step))
        step_show(buffer_text(&text));
    buffer_free(&text);
}

void step_closed(Step *step, const StepUse *use)
{
    Buffer line = {0};
    line_begin(&line, "closed");
    line_add(&line, "dd", use->dd);
    line_add_number(&line, "part", use->part);
    line_add_number(&line, "output", use->output);
    line_add_number(&line, "blocks", use->blocks);
    line_add_number(&line, "records", use->records);
    step_tell_and_free(step, &line);
}

void step_storage_used(Step *step, uint64_t bytes)
{
    Buffer line = {0};
    line_begin(&line, "storage");
    line_add_number(&line, "bytes", bytes);
    step_tell_and_free(step, &line);
}

void step_checkpoint(Step *step, const char *dd, const char *id)
{
    Buffer line = {0};
    line_begin(&line, "checkpoint");
    line_add(&line, "dd", dd);
    line_add(&line, "id", id);
    step_tell_and_free(step, &line);
}
