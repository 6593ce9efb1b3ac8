/*
 * Output formats. A document holds jobs, a job sections, and a section lines. A format writes to
 * a stream and checks nothing: the device looks at the stream's state when it flushes.
 */
#ifndef WRITER_FORMAT_H
#define WRITER_FORMAT_H

#include "base/tool.h"
#include "options.h"
#include "printout.h"

#include "data/records.h"

#include <stdio.h>

typedef enum { SECTION_SEPARATOR, SECTION_MESSAGES, SECTION_DATA } SectionKind;

typedef struct {
    SectionKind kind;
    DottedName name;
    const Sysout *sysout; /* for SECTION_DATA */
} Section;

/* Whatever a data set's own carriage control, a line's is an ASA character: it acts first. */
enum { ASA_SINGLE = ' ', ASA_DOUBLE = '0', ASA_TRIPLE = '-', ASA_OVERPRINT = '+', ASA_PAGE = '1' };

typedef struct {
    char control;
    const char *text; /* UTF-8, with no control characters or trailing blanks */
    size_t length;
} Line;

/* How many lines the paper moves, for any control but ASA_PAGE. */
static inline unsigned asa_advance(char control)
{
    return control == ASA_OVERPRINT ? 0 : control == ASA_DOUBLE ? 2 : control == ASA_TRIPLE ? 3 : 1;
}

typedef struct {
    FILE *stream;
    unsigned max_rc;
    const Printout *printout; /* between begin_job and end_job */
    void *state;              /* the format's own */
} Document;

/* Any of the calls but `line` may be NULL. */
typedef struct {
    const char *suffix;
    void (*open)(Document *document);
    void (*begin_job)(Document *document);
    void (*begin_section)(Document *document, const Section *section);
    void (*line)(Document *document, const Line *line);
    /* If there is this, it is given a data set's records in place of their lines. */
    void (*record)(Document *document, const Attributes *attributes, const Record *record);
    /* Writes what it was holding back, in case the next line overprinted it. */
    void (*flush)(Document *document);
    void (*end_section)(Document *document);
    void (*end_job)(Document *document);
    /* Frees the state, whatever the result. */
    bool (*close)(Document *document, Error *error);
} Format;

extern const Format pdf_format FULL_ONLY, xml_format FULL_ONLY, junit_format FULL_ONLY;

/* NULL if only the full writer has it. */
const Format *format_of(OutputFormat format);

/* Whether nothing of a document is usable before its end. */
static inline bool format_is_whole(OutputFormat format)
{
    return format >= OUTPUT_PDF;
}

#endif
