/* The report as XML: an element for each record, with an attribute for each of its cells. */
#include "report.h"

#include "xml/xml.h"

static bool begin_xml(Report *report, Error *error)
{
    (void)error;
    report->output = xml_open(stdout);
    xml_begin(report->output, "smf");
    xml_attribute(report->output, "version", "1");
    return true;
}

static bool put_xml(Report *report, const uint8_t *record, size_t length, Error *error)
{
    (void)record, (void)length, (void)error;
    xml_begin(report->output, "record");
    for (Column column = 0; column < COLUMNS; column++)
        xml_attribute_if_any(report->output, column_name(column), row_cell(&report->row, column));
    xml_end(report->output);
    return true;
}

static bool end_xml(Report *report, bool complete, Error *error)
{
    (void)complete;
    return xml_close(report->output, error);
}

const Format xml_format = {begin_xml, put_xml, end_xml};
