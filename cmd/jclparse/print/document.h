/* The job tables as XML, and its schema. Only the full copy of the tool has these (base/tool.h). */
#ifndef PRINT_DOCUMENT_H
#define PRINT_DOCUMENT_H

#include "base/tool.h"
#include "job/job.h"
#include "xml/xml.h"

/* Both write to standard output. */
FULL_ONLY Xml *document_open(void);
FULL_ONLY bool document_schema(Error *error);
/* With `origins`, it also tells where each thing was written, and how the job was submitted. */
FULL_ONLY void document_job(Xml *xml, const Job *job, bool origins);
FULL_ONLY bool document_close(Xml *xml, Error *error);

#endif
