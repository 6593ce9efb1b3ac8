/* The listing as XML: each job with its steps, then its sections, a line to an element. */
#include "format.h"

#include "xml/xml.h"

#include <inttypes.h>

static void open_listing(Document *document)
{
    document->state = xml_open(document->stream);
    xml_begin(document->state, "listing");
    xml_attribute(document->state, "version", "1");
}

static void write_step(Xml *xml, const Sct *sct)
{
    char state[JOB_STATE_SIZE];
    xml_begin(xml, "step");
    xml_attribute(xml, "name", dotted_name(sct->caller, sct->name, "").text);
    xml_attribute(xml, "program", sct->program);
    xml_attribute(xml, "state",
                  step_has_run(sct) ? job_status_text(step_status(sct), state) : "NOT RUN");
    if (step_has_run(sct)) {
        xml_attribute_printf(xml, "seconds", "%.3f", step_seconds(sct));
        xml_attribute_printf(xml, "cpu-seconds", "%.3f", (double)sct->cpu_microseconds / 1e6);
    }
    xml_end(xml);
}

static void begin_job(Document *document)
{
    Xml *xml = document->state;
    const Printout *printout = document->printout;
    char id[JOB_ID_SIZE];
    char state[JOB_STATE_SIZE];
    xml_begin(xml, "job");
    xml_attribute(xml, "id", job_id_text(printout->entry.number, id));
    xml_attribute(xml, "name", printout->entry.name);
    xml_attribute(xml, "state", job_status_text(printout->entry.status, state));
    xml_attribute_printf(xml, "class", "%c", printout->entry.job_class);
    for (size_t i = 0; i < printout->job.steps.count; i++)
        write_step(xml, &printout->job.steps.items[i].sct);
}

static void begin_section(Document *document, const Section *section)
{
    static const char *const elements[] = {
        [SECTION_SEPARATOR] = "separator",
        [SECTION_MESSAGES] = "messages",
        [SECTION_DATA] = "sysout",
    };
    Xml *xml = document->state;
    const Sysout *sysout = section->sysout;
    xml_begin(xml, elements[section->kind]);
    xml_attribute(xml, "name", section->name.text);
    if (!sysout)
        return;
    xml_attribute_if_any(xml, "step", dotted_name(sysout->step, sysout->procedure_step, "").text);
    xml_attribute(xml, "dd", sysout->ddname);
    xml_attribute_printf(xml, "class", "%c", sysout->needs.output_class);
    xml_attribute_if_any(xml, "destination", sysout->needs.destination);
    xml_attribute_if_any(xml, "forms", sysout->needs.forms);
}

static void write_line(Document *document, const Line *line)
{
    Xml *xml = document->state;
    xml_begin(xml, "line");
    if (line->control != ASA_SINGLE)
        xml_attribute_printf(xml, "control", "%c", line->control);
    xml_text(xml, line->text, line->length);
    xml_end(xml);
}

static void end_element(Document *document)
{
    xml_end(document->state);
}

static bool close_listing(Document *document, Error *error)
{
    return xml_close(document->state, error);
}

const Format xml_format = {
    .suffix = "xml",
    .open = open_listing,
    .begin_job = begin_job,
    .begin_section = begin_section,
    .line = write_line,
    .end_section = end_element,
    .end_job = end_element,
    .close = close_listing,
};
