/* Job tables as XML: a visitor that makes an element of every field. */
#include "xml/tables.h"

static void enter(void *xml, const char *name)
{
    xml_begin(xml, name);
}

static void leave(void *xml, const char *name)
{
    (void)name;
    xml_end(xml);
}

static void value(void *xml, const char *name, const char *text)
{
    xml_element(xml, name, text);
}

void xml_table(Xml *xml, const Table *table, const void *record, unsigned skipped_roles)
{
    table_visit(table, record, &(TableVisitor){enter, leave, value, xml, skipped_roles});
}
