/* Merging the statements that say how a job's output is to be written. */
#include "queue/routing.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *const part_names[MESSAGE_PARTS] = {"JESMSG", "JESJCL", "SYSMSG"};

DottedName dotted_name(const char *step, const char *procedure_step, const char *ddname)
{
    DottedName name;
    snprintf(name.text, sizeof name.text, "%s%s%s%s%s", step, *step && *procedure_step ? "." : "",
             procedure_step, (*step || *procedure_step) && *ddname ? "." : "", ddname);
    return name;
}

DottedName sysout_name(const Sysout *sysout)
{
    return dotted_name(sysout->step, sysout->procedure_step, sysout->ddname);
}

static bool next_is(const char **name, const char *word)
{
    size_t length = strcspn(*name, ".");
    if (length != strlen(word) || strncasecmp(*name, word, length) != 0)
        return false;
    *name += length + ((*name)[length] == '.');
    return true;
}

bool sysout_is_named(const Sysout *sysout, const char *name)
{
    size_t periods = 0;
    for (const char *at = name; *at; at++)
        periods += *at == '.';
    if (periods == 2 && !(next_is(&name, sysout->step) && next_is(&name, sysout->procedure_step)))
        return false;
    if (periods == 1 && !next_is(&name, sysout->step) && !next_is(&name, sysout->procedure_step))
        return false;
    return strcasecmp(name, sysout->ddname) == 0;
}

typedef enum { UNDER, OVER } Layer;

static void merge_name(char *to, size_t size, const char *from, Layer layer)
{
    if (from && *from && (layer == OVER || !*to))
        copy_string(to, size, from);
}

static void merge_printing(Sysout *sysout, const Printing *printing, Layer layer)
{
    OutputNeeds *needs = &sysout->needs;
    merge_name(needs->destination, sizeof needs->destination, printing->destination, layer);
    merge_name(needs->forms, sizeof needs->forms, printing->form, layer);
    merge_name(needs->fcb, sizeof needs->fcb, printing->fcb, layer);
    merge_name(needs->ucs, sizeof needs->ucs, printing->ucs, layer);
    merge_name(sysout->program, sizeof sysout->program, printing->writer, layer);
    if (printing->copies && (layer == OVER || sysout->copies <= 1))
        sysout->copies = (uint8_t)MIN(printing->copies, UINT8_MAX);
}

static void merge_format(Sysout *sysout, const Jes3Format *format, Layer layer)
{
    static const uint8_t lines[] = {
        [SPACING_SINGLE] = 1, [SPACING_DOUBLE] = 2, [SPACING_TRIPLE] = 3};
    merge_printing(sysout, &format->printing, layer);
    sysout->needs.punch = format->punch;
    if (format->has_priority)
        sysout->needs.priority = (uint8_t)MIN(format->priority, UINT8_MAX);
    if (format->control != SPACING_DEFAULT)
        sysout->spacing = lines[format->control];
}

/* The statements that are not the DD's own. False if they ask for no copies. */
static bool merge_defaults(const Routing *routing, Sysout *sysout)
{
    const Jct *jct = &routing->job->jct;
    OutputNeeds *needs = &sysout->needs;
    bool wanted = true;
    for (size_t i = 0; i < jct->jes3.formats.count; i++) {
        const Jes3Format *format = &jct->jes3.formats.items[i];
        if ((!format->ddname || !*format->ddname) && format->punch == needs->punch) {
            merge_format(sysout, format, UNDER);
            wanted = !format->no_copies;
        }
    }
    size_t size = sizeof needs->destination;
    merge_name(needs->destination, size,
               needs->punch ? jct->punch_destination : jct->print_destination, UNDER);
    merge_name(needs->forms, sizeof needs->forms, jct->forms, UNDER);
    SysoutClass settings = outserv_class(routing->outserv, needs->output_class);
    merge_printing(sysout, &settings.printing, UNDER);
    merge_name(needs->destination, size, jct->jes3.main.origin, UNDER);
    merge_name(needs->destination, size, jct->submission.origin, UNDER);
    return wanted;
}

/* False if no FORMAT statement names it. */
static bool route_by_formats(const Routing *routing, const Sysout *sysout, SysoutList *routes)
{
    const Jct *jct = &routing->job->jct;
    bool named = false;
    for (size_t i = 0; i < jct->jes3.formats.count; i++) {
        const Jes3Format *format = &jct->jes3.formats.items[i];
        if (!format->ddname || !*format->ddname || !sysout_is_named(sysout, format->ddname))
            continue;
        named = true;
        if (format->no_copies)
            continue;
        Sysout *route = VECTOR_PUSH(routes);
        *route = *sysout;
        route->needs.punch = format->punch;
        merge_defaults(routing, route);
        merge_format(route, format, OVER);
    }
    return named;
}

/* A data set that a program allocated may have none. */
static const Siot *find_siot(const Job *job, uint32_t file)
{
    for (size_t step = 0; step < job->steps.count; step++) {
        const DdList *dds = &job->steps.items[step].dds;
        for (size_t i = 0; i < dds->count; i++)
            if (dds->items[i].siot.kind == DD_SYSOUT && dds->items[i].siot.spool_number == file)
                return &dds->items[i].siot;
    }
    return NULL;
}

/* The reader has merged the first OUTPUT statement that a DD names. Each other makes a copy. */
static void route_by_outputs(const Routing *routing, const Sysout *sysout, SysoutList *routes)
{
    const Jct *jct = &routing->job->jct;
    const Siot *siot = jct->outputs.count > 1 ? find_siot(routing->job, sysout->file) : NULL;
    for (size_t named = 1; siot && named < siot->outputs.count; named++) {
        for (size_t i = 0; i < jct->outputs.count; i++) {
            const OutputStatement *output = &jct->outputs.items[i];
            char key[2 * JOB_NAME_SIZE + 2];
            snprintf(key, sizeof key, "%u.%s", (unsigned)output->step, output->name);
            if (output->is_card || strcmp(key, siot->outputs.items[named]) != 0)
                continue;
            Sysout *route = VECTOR_PUSH(routes);
            *route = *sysout;
            merge_printing(route, &output->printing, OVER);
            merge_defaults(routing, route);
        }
    }
}

/* These have no value that means "not said", so the class gives them first. */
static void start_from_class(const Routing *routing, Sysout *sysout)
{
    OutputNeeds *needs = &sysout->needs;
    SysoutClass settings = outserv_class(routing->outserv, needs->output_class);
    const Siot *siot = settings.held && sysout->file ? find_siot(routing->job, sysout->file) : NULL;
    needs->held |= settings.held && !(siot && siot->printing.hold == ANSWER_NO);
    needs->punch |= settings.punch && sysout->file;
    if (!needs->priority)
        needs->priority = settings.priority ? settings.priority : routing->entry->priority;
}

void route_sysout(const Routing *routing, const Sysout *sysout, SysoutList *routes)
{
    Sysout plain = *sysout;
    start_from_class(routing, &plain);
    if (route_by_formats(routing, &plain, routes))
        return;
    Sysout first = plain;
    if (merge_defaults(routing, &first))
        *VECTOR_PUSH(routes) = first;
    route_by_outputs(routing, &plain, routes);
}

static const Jes3Format *format_of_part(const Jct *jct, MessagePart part)
{
    for (size_t i = 0; i < jct->jes3.formats.count; i++) {
        const Jes3Format *format = &jct->jes3.formats.items[i];
        if (format->ddname && strcmp(format->ddname, part_names[part]) == 0)
            return format;
    }
    return NULL;
}

/* The three parts travel together, so they take what any of their statements asks for. */
OutputNeeds route_messages(const Routing *routing)
{
    const Job *job = routing->job;
    Sysout messages = {.needs.output_class = routing->entry->message_class};
    start_from_class(routing, &messages);
    merge_defaults(routing, &messages);
    for (MessagePart part = 0; part < MESSAGE_PARTS; part++) {
        const Jes3Format *format = format_of_part(&job->jct, part);
        if (format)
            merge_format(&messages, format, OVER);
    }
    return messages.needs;
}

unsigned message_copies(const Job *job, MessagePart part)
{
    const Jes3Format *format = format_of_part(&job->jct, part);
    if (!format)
        return 1;
    return format->no_copies ? 0 : MAX(format->printing.copies, 1);
}
