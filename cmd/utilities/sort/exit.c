#include "sort/exit.h"

#include <string.h>

void exit_start(Exit *exit, Utility *utility, const char *name, Shape shape)
{
    const char *extra = arena_printf(&utility->arena, "sort-e%s", name + 1);
    *exit = (Exit){.utility = utility,
                   .name = name,
                   .shape = shape,
                   .active = description_extra(utility->description, extra)};
}

static ExitCode fail(Exit *exit, const char *cause)
{
    utility_problem(exit->utility, exit->utility->kind->fault_code, "ICE061A the exit %s %s",
                    exit->name, cause);
    return EXIT_FAILED;
}

ExitCode exit_call(Exit *exit, const Record *record, size_t file, Record *given)
{
    Buffer *request = &exit->request;
    request->length = 0;
    line_begin(request, "exit");
    line_add(request, "name", exit->name);
    if (record)
        line_add_bytes(request, "record", record->data, record->length);
    if (exit->previous.length)
        line_add_bytes(request, "previous", exit->previous.data, exit->previous.length);
    if (file)
        line_add_number(request, "file", file - 1);
    line_add_number(request, "length", exit->shape.variable ? 0 : exit->shape.length);
    line_end(request);
    if (!step_ask(exit->utility->step, request, &exit->answer, &exit->utility->error))
        return fail(exit, "did not return");
    uint64_t code = line_number(&exit->answer, "code");
    if (code == EXIT_DELETE || code == EXIT_DONE)
        return (ExitCode)code;
    if (code != EXIT_KEEP && code != EXIT_INSERT)
        return fail(exit, code == EXIT_FAILED ? "asked for the sort to end"
                                              : "gave an unknown return code");
    const StepField *field = line_field(&exit->answer, "record");
    *given = field    ? (Record){(const uint8_t *)field->value, field->length}
             : record ? *record
                      : (Record){0};
    if (given->length > exit->shape.length ||
        given->length < (exit->shape.variable ? DESCRIPTOR_SIZE : 1))
        return fail(exit, "gave no record, or one that is too long");
    return (ExitCode)code;
}

bool exit_filter(Exit *exit, const Record *record, RecordTaker *take, void *context)
{
    while (exit->active) {
        Record given;
        ExitCode code = exit_call(exit, record, 0, &given);
        exit->active = code != EXIT_DONE;
        if (code == EXIT_FAILED ||
            ((code == EXIT_KEEP || code == EXIT_INSERT) && !take(context, &given)))
            return false;
        if ((code == EXIT_KEEP || code == EXIT_INSERT) && strcmp(exit->name, "E35") == 0) {
            exit->previous.length = 0;
            buffer_append(&exit->previous, given.data, given.length);
        }
        if (code == EXIT_KEEP || code == EXIT_DELETE)
            return true;
    }
    return !record || take(context, record);
}

void exit_free(Exit *exit)
{
    buffer_free(&exit->request);
    buffer_free(&exit->previous);
    line_free(&exit->answer);
}
