/* Reading the parameter member WRITERS. */
#include "site.h"

#include "device.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char name[2 * JOB_NAME_SIZE];
    unsigned format, separators, trailers, page_lines;
} Operands;

static const ParameterRule destination_rules[] = {
    {"NAME", PARAMETER_NAME, MEMBER(Operands, name)},
    {"DIRECTORY", .type = PARAMETER_OTHER},
    {"COMMAND", .type = PARAMETER_OTHER},
    {"FORMAT", PARAMETER_CHOICE, MEMBER(Operands, format), .choices = "TEXT|ASA|RAW|PDF|XML|JUNIT"},
    {"SEPARATOR", PARAMETER_NUMBER, MEMBER(Operands, separators), .most = MOST_SEPARATORS},
    {"TRAILER", PARAMETER_NUMBER, MEMBER(Operands, trailers), .most = MOST_SEPARATORS},
    {"PAGELINES", PARAMETER_NUMBER, MEMBER(Operands, page_lines), .most = MOST_PAGE_LINES},
    {0},
};

static const ParameterRule filter_rules[] = {
    {"NAME", PARAMETER_NAME, MEMBER(Operands, name)},
    {"COMMAND", .type = PARAMETER_OTHER},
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

static bool add_destination(Site *site, const ParameterStatement *statement, Error *error)
{
    Operands operands = {0};
    if (!parameters_apply(statement, destination_rules, &operands, error))
        return false;
    Target target = {
        .path = value_of(statement, "DIRECTORY"),
        .command = value_of(statement, "COMMAND"),
        .format = &text_format,
        .separators = operands.separators,
        .trailers = operands.trailers,
        .page_lines = operands.page_lines,
    };
    if (!*operands.name)
        return refuse(statement, "DEST needs a NAME", error);
    if (target.path && target.command)
        return refuse(statement, "DEST takes a DIRECTORY or a COMMAND, not both", error);
    if (target.path && (*target.path != '/' || is_bundle_path(target.path)))
        return refuse(statement, "DIRECTORY must be the absolute path of a directory", error);
    if (value_of(statement, "FORMAT"))
        format_named(value_of(statement, "FORMAT"), &target.format);
    site->needs_full_writer |= !target.format;
    *VECTOR_PUSH(&site->destinations) =
        (Destination){arena_strdup(&site->parameters.arena, operands.name), target};
    return true;
}

static bool add_filter(Site *site, const ParameterStatement *statement, Error *error)
{
    Operands operands = {0};
    if (!parameters_apply(statement, filter_rules, &operands, error))
        return false;
    if (!*operands.name || !value_of(statement, "COMMAND"))
        return refuse(statement, "FILTER needs a NAME and a COMMAND", error);
    *VECTOR_PUSH(&site->filters) = (Filter){arena_strdup(&site->parameters.arena, operands.name),
                                            value_of(statement, "COMMAND")};
    return true;
}

bool site_read(Site *site, const char *system, Error *error)
{
    *site = (Site){0};
    if (!parameters_read(&site->parameters, system, "WRITERS", error))
        return false;
    bool ok = true;
    for (size_t i = 0; i < site->parameters.statements.count; i++) {
        const ParameterStatement *statement = &site->parameters.statements.items[i];
        if (strcmp(statement->verb, "DEST") == 0)
            ok &= add_destination(site, statement, error);
        else if (strcmp(statement->verb, "FILTER") == 0)
            ok &= add_filter(site, statement, error);
        else
            ok = refuse(statement, "expected DEST or FILTER", error);
    }
    return ok;
}

void site_free(Site *site)
{
    parameters_free(&site->parameters);
    free(site->destinations.items);
    free(site->filters.items);
}

/* In both, the last statement for a name is the one that counts. */

const Destination *site_destination(const Site *site, const char *name)
{
    for (size_t i = site->destinations.count; i-- > 0;)
        if (strcasecmp(site->destinations.items[i].name, name) == 0)
            return &site->destinations.items[i];
    return NULL;
}

const char *site_filter(const Site *site, const char *name)
{
    for (size_t i = site->filters.count; i-- > 0;)
        if (strcmp(site->filters.items[i].name, name) == 0)
            return site->filters.items[i].command;
    return NULL;
}
