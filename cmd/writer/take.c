/* Choosing output entries, taking them from the queue, and sending them to the right device. */
#include "writer.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

/* No destination is LOCAL, and no forms, FCB or train is STD. */
static bool matches(const char *wanted, const char *name, const char *standard)
{
    return !wanted || strcasecmp(wanted, *name ? name : standard) == 0;
}

const Target *writer_route(const Writer *writer, const OutputNeeds *needs)
{
    const Options *options = writer->options;
    const Destination *destination = outserv_destination(writer->outserv, needs->destination);
    if (!destination || options->criteria.destination || options->ddnames.count > 0)
        return NULL;
    return destination->target.path || destination->target.command ? &destination->target : NULL;
}

bool writer_accepts(const Writer *writer, const OutputNeeds *needs, uint64_t bytes)
{
    const Criteria *criteria = &writer->options->criteria;
    bool routed = writer_route(writer, needs);
    bool is_for_another = !routed && !criteria->destination &&
                          outserv_destination(writer->outserv, needs->destination);
    return !is_for_another && (routed || !criteria->routed) && (!needs->held || criteria->held) &&
           (!criteria->classes || strchr(criteria->classes, needs->output_class)) &&
           matches(criteria->destination, needs->destination, "LOCAL") &&
           matches(criteria->forms, needs->forms, "STD") &&
           matches(criteria->fcb, needs->fcb, "STD") && matches(criteria->ucs, needs->ucs, "STD") &&
           criteria->type != (needs->punch ? TYPE_PRINT : TYPE_PUNCH) &&
           bytes >= criteria->least_bytes &&
           (!criteria->most_bytes || bytes <= criteria->most_bytes);
}

static bool accepts_entry(const OutputEntry *entry, void *context)
{
    return writer_accepts(context, &entry->needs, entry->bytes);
}

/* Whether an entry goes in one printout with `first`. */
static bool belongs_with(const Writer *writer, const OutputEntry *first, const OutputEntry *entry)
{
    const Options *options = writer->options;
    /* A list of classes is an order, which the job's other classes must not jump. */
    if (options->mode != MODE_NAMED && options->criteria.classes &&
        entry->needs.output_class != first->needs.output_class)
        return false;
    const Target *route = writer_route(writer, &entry->needs);
    /* A command is told one destination and one set of forms. */
    if ((route ? route : &options->target)->command &&
        (strcmp(entry->needs.forms, first->needs.forms) != 0 ||
         strcmp(entry->needs.destination, first->needs.destination) != 0))
        return false;
    return route == writer_route(writer, &first->needs);
}

/* Takes what this writer wants of a job for one device. `selected` is taken already, or is 0. */
static bool take_entries(Writer *writer, JobNumber job, uint32_t selected, OutputList *passed,
                         Printout *printout, Error *error)
{
    OutputList all = {0};
    bool ok = queue_list_outputs(writer->queue, job, &all, error);
    const OutputEntry *first = NULL;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].id == selected)
            first = &all.items[i];
    for (size_t i = 0; ok && i < all.count; i++) {
        const OutputEntry *entry = &all.items[i];
        bool wanted = !entry->taken && accepts_entry(entry, writer);
        for (size_t j = 0; j < passed->count; j++)
            wanted &= passed->items[j].id != entry->id;
        if (entry->id != selected && !(wanted && (!first || belongs_with(writer, first, entry))))
            continue;
        first = first ? first : entry;
        ok = entry->id == selected || queue_take_output(writer->queue, job, entry->id, error);
        *VECTOR_PUSH(&printout->outputs) = *entry;
        *VECTOR_PUSH(passed) = *entry;
    }
    free(all.items);
    return ok;
}

/* With --dd most of the listing is thrown away, so it is kept if anyone may need to read it. */
static Fate list_by_name(Writer *writer, const Printout *printout)
{
    bool failed = job_exit_status(printout->entry.status, writer->options->max_rc) != STATUS_OK;
    bool found = list_named_data_sets(writer, printout);
    if (!found && !failed)
        writer_raise_status(writer, STATUS_TOOL_FAILED);
    if (found && !failed)
        return FATE_FINISH;
    char id[JOB_ID_SIZE];
    char state[JOB_STATE_SIZE];
    job_id_text(printout->entry.number, id);
    diag_report(DIAG_NOTE, NULL, "%s %s %s: its output is kept; 'writer %s' prints it all", id,
                printout->entry.name, job_status_text(printout->entry.status, state), id);
    return FATE_KEEP;
}

static bool write_printout(Writer *writer, const Printout *printout, Error *error)
{
    const Options *options = writer->options;
    const Target *route =
        printout->outputs.count ? writer_route(writer, &printout->outputs.items[0].needs) : NULL;
    Device *device = route ? device_open(route, options->max_rc) : writer->device;
    FileList finished = {0};
    Fate fate = FATE_FINISH;
    if (options->ddnames.count > 0)
        fate = list_by_name(writer, printout);
    else
        list_printout(writer, device, printout, &finished);
    bool ok =
        device_has_failed(device, error)
            ? reject_printout(writer, device, printout, &finished, error)
            : accept_printout(writer, device, printout, options->keep ? FATE_KEEP : fate, error);
    Error ignored;
    if (route)
        device_close(device, &ignored);
    free(finished.items);
    return ok;
}

/* `*any` is cleared if there was nothing to take. */
static bool write_part(Writer *writer, JobNumber job, uint32_t selected, OutputList *passed,
                       bool *any, Error *error)
{
    Printout printout = {0};
    Queue *queue = writer->queue;
    bool ok =
        queue_begin(queue, error) &&
        queue_end(queue, take_entries(writer, job, selected, passed, &printout, error), error);
    /* --dd can show a data set that is held, or that another writer has. */
    *any = ok && (printout.outputs.count > 0 || writer->options->ddnames.count > 0);
    if (*any)
        ok =
            printout_load(&printout, queue, job, error) && write_printout(writer, &printout, error);
    printout_free(&printout);
    return ok;
}

bool write_next_job(Writer *writer, bool *found, Error *error)
{
    OutputEntry entry;
    OutputSelection selection = {writer->options->criteria.classes, accepts_entry, writer};
    if (!queue_select_output(writer->queue, &selection, &entry, error))
        return false;
    *found = entry.job != 0;
    OutputList passed = {0};
    bool ok = !*found || write_part(writer, entry.job, entry.id, &passed, found, error);
    free(passed.items);
    return ok;
}

static void explain_what_is_left(Writer *writer, const JobEntry *job, const OutputList *passed)
{
    OutputList left = {0};
    Error ignored;
    char id[JOB_ID_SIZE];
    job_id_text(job->number, id);
    queue_list_outputs(writer->queue, job->number, &left, &ignored);
    for (size_t i = 0; i < left.count; i++) {
        const OutputEntry *entry = &left.items[i];
        const OutputNeeds *needs = &entry->needs;
        bool is_ours = false;
        for (size_t j = 0; j < passed->count; j++)
            is_ours |= passed->items[j].id == entry->id;
        if (is_ours)
            continue;
        if (entry->taken)
            diag_report(DIAG_NOTE, NULL, "%s %s: class %c is already being written", id, job->name,
                        needs->output_class);
        else if (needs->held && !writer->options->criteria.held)
            diag_report(DIAG_NOTE, NULL, "%s %s has held output; 'writer --held %s' prints it", id,
                        job->name, id);
        else
            diag_report(DIAG_NOTE, NULL, "%s %s has output of class %c%s%s left on the queue", id,
                        job->name, needs->output_class, *needs->destination ? " for " : "",
                        needs->destination);
    }
    free(left.items);
}

bool write_named_job(Writer *writer, JobNumber number, Error *error)
{
    JobEntry job;
    if (!queue_find(writer->queue, number, &job, error)) {
        if (error->code != ENOENT)
            return false;
        diag_error("%s", error->text);
        writer_raise_status(writer, STATUS_TOOL_FAILED);
        return true;
    }
    writer_raise_status(writer, job_exit_status(job.status, writer->options->max_rc));
    if (!job_has_ended(job.status)) {
        char id[JOB_ID_SIZE];
        char state[JOB_STATE_SIZE];
        diag_report(DIAG_NOTE, NULL, "%s %s is %s, and is left on the queue",
                    job_id_text(number, id), job.name, job_status_text(job.status, state));
        return true;
    }
    OutputList passed = {0};
    bool ok = true;
    for (bool more = true; ok && more && passed.count < job.outputs;) {
        ok = write_part(writer, number, 0, &passed, &more, error);
        more &= writer->options->ddnames.count == 0;
    }
    if (ok && passed.count < job.outputs)
        explain_what_is_left(writer, &job, &passed);
    free(passed.items);
    return ok;
}
