/* The document and its schema both follow the tables of fields, and so cannot disagree. */
#include "print/document.h"

#include "base/map.h"
#include "xml/tables.h"

#define DOCUMENT_VERSION "1"

Xml *document_open(void)
{
    Xml *xml = xml_open(stdout);
    xml_begin(xml, "jobs");
    xml_attribute(xml, "version", DOCUMENT_VERSION);
    return xml;
}

void document_job(Xml *xml, const Job *job, bool origins)
{
    xml_begin(xml, "job");
    xml_table(xml, &job_table, job, origins ? ROLE_STATE : ROLE_STATE | ROLE_SOURCE);
    xml_end(xml);
}

bool document_close(Xml *xml, Error *error)
{
    return xml_close(xml, error);
}

static void begin_named(Xml *xml, const char *element, const char *name)
{
    xml_begin(xml, element);
    xml_attribute(xml, "name", name);
}

static void describe_choices(Xml *xml, const char *const *choices)
{
    xml_begin(xml, "xs:simpleType");
    xml_begin(xml, "xs:restriction");
    xml_attribute(xml, "base", "xs:string");
    /* The first is zero, and a field that is zero is left out. */
    while (*++choices) {
        xml_begin(xml, "xs:enumeration");
        xml_attribute(xml, "value", *choices);
        xml_end(xml);
    }
    xml_end(xml);
    xml_end(xml);
}

static void describe_field(Xml *xml, const Field *field)
{
    static const char *const types[FIELD_LIST + 1] = {
        [FIELD_NUMBER] = "xs:unsignedLong", [FIELD_SIGNED] = "xs:long",
        [FIELD_FLAG] = "xs:boolean",        [FIELD_CHARACTER] = "xs:string",
        [FIELD_NAME] = "xs:string",         [FIELD_TEXT] = "xs:string",
        [FIELD_TEXTS] = "xs:string",        [FIELD_BYTES] = "xs:hexBinary",
    };
    begin_named(xml, "xs:element", field->name);
    if (field->type != FIELD_CHOICE)
        xml_attribute(xml, "type", field->table ? field->table->name : types[field->type]);
    xml_attribute(xml, "minOccurs", "0");
    if (field->type == FIELD_LIST || field->type == FIELD_TEXTS)
        xml_attribute(xml, "maxOccurs", "unbounded");
    if (field->type == FIELD_CHOICE)
        describe_choices(xml, field->choices);
    xml_end(xml);
}

/* Describes the table, and then each within it that has not been described yet. */
static void describe_table(Xml *xml, const Table *table, Map *described)
{
    void **slot = map_slot(described, table->name, strlen(table->name));
    if (*slot)
        return;
    *slot = described;
    begin_named(xml, "xs:complexType", table->name);
    xml_begin(xml, "xs:sequence");
    for (const Field *field = table->fields; field < table->fields + table->count; field++)
        if (field->role != ROLE_STATE)
            describe_field(xml, field);
    xml_end(xml);
    xml_end(xml);
    for (const Field *field = table->fields; field < table->fields + table->count; field++)
        if (field->table && field->role != ROLE_STATE)
            describe_table(xml, field->table, described);
}

bool document_schema(Error *error)
{
    Xml *xml = xml_open(stdout);
    xml_begin(xml, "xs:schema");
    xml_attribute(xml, "xmlns:xs", "http://www.w3.org/2001/XMLSchema");
    begin_named(xml, "xs:element", "jobs");
    xml_begin(xml, "xs:complexType");
    xml_begin(xml, "xs:sequence");
    describe_field(xml, &(Field){.name = "job", .type = FIELD_LIST, .table = &job_table});
    xml_end(xml);
    begin_named(xml, "xs:attribute", "version");
    xml_attribute(xml, "fixed", DOCUMENT_VERSION);
    xml_end(xml);
    xml_end(xml);
    xml_end(xml);
    Map described = {0};
    describe_table(xml, &job_table, &described);
    map_free(&described);
    return xml_close(xml, error);
}
