/* Reading the parameter member WRITERS, and starting dynamic writers. */
#include "queue/outserv.h"

#include "base/tool.h"
#include "queue/internal.h"
#include "queue/spawn.h"

#include <stdlib.h>
#include <strings.h>

static const ParameterRule destination_rules[] = {
    {"NAME", PARAMETER_NAME, MEMBER(Destination, name)},
    {"DIRECTORY", .type = PARAMETER_OTHER},
    {"COMMAND", .type = PARAMETER_OTHER},
    {"FORMAT", PARAMETER_CHOICE, MEMBER(Destination, target.format), .choices = OUTPUT_FORMATS},
    {"SEPARATOR", PARAMETER_NUMBER, MEMBER(Destination, target.separators),
     .most = MOST_SEPARATORS},
    {"TRAILER", PARAMETER_NUMBER, MEMBER(Destination, target.trailers), .most = MOST_SEPARATORS},
    {"PAGELINES", PARAMETER_NUMBER, MEMBER(Destination, target.page_lines),
     .most = MOST_PAGE_LINES},
    {"DYNAMIC", PARAMETER_FLAG, MEMBER(Destination, dynamic)},
    {0},
};

static const ParameterRule filter_rules[] = {
    {"NAME", PARAMETER_NAME, MEMBER(Filter, name)},
    {"COMMAND", .type = PARAMETER_OTHER},
    {0},
};

static const ParameterRule class_rules[] = {
    {"CLASS", PARAMETER_NAME, MEMBER(SysoutClass, name)},
    {"TYPE", PARAMETER_CHOICE, MEMBER(SysoutClass, punch), .choices = "PRINT|PUNCH"},
    {"HOLD", PARAMETER_FLAG, MEMBER(SysoutClass, held)},
    {"PRTY", PARAMETER_NUMBER, MEMBER(SysoutClass, priority), .most = UINT8_MAX},
    {"COPIES", PARAMETER_NUMBER, MEMBER(SysoutClass, printing.copies), .least = 1,
     .most = UINT8_MAX},
    {"DEST", PARAMETER_NAME, MEMBER(SysoutClass, printing.destination)},
    {"FORMS", PARAMETER_NAME, MEMBER(SysoutClass, printing.form)},
    {"FCB", PARAMETER_NAME, MEMBER(SysoutClass, printing.fcb)},
    {"UCS", PARAMETER_NAME, MEMBER(SysoutClass, printing.ucs)},
    {0},
};

static const char *value_of(const ParameterStatement *statement, const char *keyword)
{
    const Parameter *parameter = parameters_find(statement, keyword);
    return parameter && *parameter->value ? parameter->value : NULL;
}

static bool refuse(const ParameterStatement *statement, const char *why, Error *error)
{
    diag_report(DIAG_ERROR, &statement->place, "%s", why);
    return error_set(error, "the parameter member WRITERS has a mistake");
}

static bool add_destination(Outserv *outserv, const ParameterStatement *statement, Error *error)
{
    Destination destination = {.target = {.path = value_of(statement, "DIRECTORY"),
                                          .command = value_of(statement, "COMMAND")}};
    const Target *target = &destination.target;
    if (!parameters_apply(statement, destination_rules, &destination, error))
        return false;
    if (!*destination.name)
        return refuse(statement, "DEST needs a NAME", error);
    if (target->path && target->command)
        return refuse(statement, "DEST takes a DIRECTORY or a COMMAND, not both", error);
    if (destination.dynamic && !target->path && !target->command)
        return refuse(statement, "DYNAMIC=YES needs a DIRECTORY or a COMMAND", error);
    if (target->path && *target->path != '/')
        return refuse(statement, "DIRECTORY must be an absolute path", error);
    /* With the slash, no name is taken for a bundle's. */
    if (target->path)
        destination.target.path = arena_printf(&outserv->parameters.arena, "%s/", target->path);
    *VECTOR_PUSH(&outserv->destinations) = destination;
    return true;
}

static bool add_filter(Outserv *outserv, const ParameterStatement *statement, Error *error)
{
    Filter filter = {.command = value_of(statement, "COMMAND")};
    if (!parameters_apply(statement, filter_rules, &filter, error))
        return false;
    if (!*filter.name || !filter.command)
        return refuse(statement, "FILTER needs a NAME and a COMMAND", error);
    *VECTOR_PUSH(&outserv->filters) = filter;
    return true;
}

static bool add_class(Outserv *outserv, const ParameterStatement *statement, Error *error)
{
    SysoutClass settings = {0};
    if (!parameters_apply(statement, class_rules, &settings, error))
        return false;
    if (class_list(CLASS_OUTPUT, *settings.name) == LIST_NONE)
        return refuse(statement, "SYSOUT needs a CLASS, from A to Z or 0 to 9", error);
    if (!value_of(statement, "TYPE"))
        settings.punch = outserv_class(outserv, *settings.name).punch;
    *VECTOR_PUSH(&outserv->classes) = settings;
    return true;
}

bool outserv_read(Outserv *outserv, const char *system, Error *error)
{
    *outserv = (Outserv){0};
    bool ok = parameters_read(&outserv->parameters, system, "WRITERS", error);
    for (size_t i = 0; i < outserv->parameters.statements.count; i++) {
        const ParameterStatement *statement = &outserv->parameters.statements.items[i];
        if (strcmp(statement->verb, "DEST") == 0)
            ok &= add_destination(outserv, statement, error);
        else if (strcmp(statement->verb, "FILTER") == 0)
            ok &= add_filter(outserv, statement, error);
        else if (strcmp(statement->verb, "SYSOUT") == 0)
            ok &= add_class(outserv, statement, error);
        else
            ok = refuse(statement, "expected DEST, FILTER or SYSOUT", error);
    }
    return ok;
}

void outserv_free(Outserv *outserv)
{
    parameters_free(&outserv->parameters);
    free(outserv->destinations.items);
    free(outserv->filters.items);
    free(outserv->classes.items);
}

/* In all three, the last statement for a name is the one that counts. */

const Destination *outserv_destination(const Outserv *outserv, const char *name)
{
    for (size_t i = outserv->destinations.count; i-- > 0;)
        if (strcasecmp(outserv->destinations.items[i].name, *name ? name : "LOCAL") == 0)
            return &outserv->destinations.items[i];
    return NULL;
}

const char *outserv_filter(const Outserv *outserv, const char *name)
{
    for (size_t i = outserv->filters.count; i-- > 0;)
        if (strcmp(outserv->filters.items[i].name, name) == 0)
            return outserv->filters.items[i].command;
    return NULL;
}

SysoutClass outserv_class(const Outserv *outserv, char name)
{
    for (size_t i = outserv->classes.count; i-- > 0;)
        if (*outserv->classes.items[i].name == name)
            return outserv->classes.items[i];
    return (SysoutClass){.name = {name}, .punch = name == 'B'};
}

bool outserv_start_dynamic_writer(Queue *queue, Error *error)
{
    if (!queue->wants_dynamic_writer)
        return true;
    queue->wants_dynamic_writer = false;
    /* The shell leaves the writer running, so that nobody here has to wait for it. */
    char *writer = xprintf("%s/bin/writer", tool_home());
    const char *const arguments[] = {
        "/bin/sh", "-c", "\"$0\" --system \"$1\" --drain --routed &", writer, queue->system, NULL};
    bool ok = run_quietly(arguments, error);
    free(writer);
    return ok;
}
