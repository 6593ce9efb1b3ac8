/* Job tables as XML. */
#ifndef XML_TABLES_H
#define XML_TABLES_H

#include "job/table.h"
#include "xml/xml.h"

/* An element for each field that is not zero or empty, inside the element that is open. */
void xml_table(Xml *xml, const Table *table, const void *record, unsigned skipped_roles);

#endif
