/* The queue as XML. */
#include "qfmt.h"

#include "queue/internal.h"
#include "xml/tables.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

static void write_number(Xml *xml, const char *name, uint64_t value)
{
    xml_attribute_printf(xml, name, "%" PRIu64, value);
}

static void write_flag(Xml *xml, const char *name, bool value)
{
    if (value)
        xml_attribute(xml, name, "true");
}

static void write_time(Xml *xml, const char *name, int64_t microseconds)
{
    if (microseconds)
        xml_attribute(xml, name, time_text(microseconds).text);
}

static void write_needs(Xml *xml, const OutputNeeds *needs)
{
    xml_attribute_printf(xml, "class", "%c", needs->output_class);
    xml_attribute_if_any(xml, "destination", needs->destination);
    xml_attribute_if_any(xml, "forms", needs->forms);
    xml_attribute_if_any(xml, "fcb", needs->fcb);
    xml_attribute_if_any(xml, "ucs", needs->ucs);
    write_flag(xml, "punch", needs->punch);
    write_flag(xml, "held", needs->held);
}

static void write_output(Xml *xml, const SysoutList *sysouts, const OutputList *outputs)
{
    for (size_t i = 0; i < sysouts->count; i++) {
        const Sysout *sysout = &sysouts->items[i];
        xml_begin(xml, "sysout");
        xml_attribute(xml, "name", sysout_name(sysout).text);
        write_needs(xml, &sysout->needs);
        write_number(xml, "bytes", sysout->bytes);
        write_number(xml, "entry", sysout->entry);
        write_flag(xml, "written", sysout->written);
        xml_end(xml);
    }
    for (size_t i = 0; i < outputs->count; i++) {
        const OutputEntry *entry = &outputs->items[i];
        xml_begin(xml, "output");
        write_number(xml, "entry", entry->id);
        write_needs(xml, &entry->needs);
        write_number(xml, "priority", entry->needs.priority);
        write_flag(xml, "messages", entry->has_messages);
        write_flag(xml, "taken", entry->taken);
        xml_end(xml);
    }
}

static void write_entry(Xml *xml, const JobEntry *entry)
{
    char id[JOB_ID_SIZE];
    char state[JOB_STATE_SIZE];
    xml_attribute(xml, "id", job_id_text(entry->number, id));
    xml_attribute(xml, "name", entry->name);
    xml_attribute(xml, "state", job_status_text(entry->status, state));
    xml_attribute_printf(xml, "class", "%c", entry->job_class);
    write_number(xml, "priority", entry->priority);
    write_time(xml, "submitted", entry->submitted);
    write_time(xml, "started", entry->started);
    write_time(xml, "ended", entry->ended);
}

static bool write_job(Xml *xml, Queue *queue, const JobEntry *entry, Error *error)
{
    Job job = {0};
    SysoutList sysouts = {0};
    OutputList outputs = {0};
    bool ok = queue_load(queue, entry->number, &job, error) &&
              queue_list_sysouts(queue, entry->number, &sysouts, error) &&
              queue_list_outputs(queue, entry->number, &outputs, error);
    if (ok) {
        xml_begin(xml, "job");
        write_entry(xml, entry);
        xml_table(xml, &job_table, &job, 0);
        write_output(xml, &sysouts, &outputs);
        xml_end(xml);
    }
    job_free(&job);
    free(sysouts.items);
    free(outputs.items);
    return ok || error->code == ENOENT; /* purged meanwhile */
}

static bool write_document(Queue *queue, const JobEntries *entries, Error *error)
{
    if (!queue_begin(queue, error))
        return false;
    Master master = master_load(&queue->store);
    if (!queue_end(queue, true, error))
        return false;
    Xml *xml = xml_open(stdout);
    xml_begin(xml, "queue");
    write_number(xml, "version", QUEUE_VERSION);
    write_number(xml, "track-records", queue->store.image.geometry.track_records);
    write_number(xml, "tracks", master.most_tracks);
    write_number(xml, "free-tracks", tracks_free(&master));
    bool ok = true;
    for (size_t i = 0; ok && i < entries->count; i++)
        ok = write_job(xml, queue, &entries->items[i], error);
    Error ignored;
    return xml_close(xml, ok ? error : &ignored) && ok;
}

bool write_queue_xml(const Request *request, Error *error)
{
    Queue *queue = queue_open(request->system, 0, error);
    JobEntries entries = {0};
    bool ok = queue && gather_jobs(queue, request, &entries, error) &&
              write_document(queue, &entries, error);
    free(entries.items);
    queue_close(queue);
    return ok;
}
