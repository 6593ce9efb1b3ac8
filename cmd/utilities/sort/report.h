/* The reports of OUTFIL: pages and sections, with their headers and trailers. */
#ifndef SORT_REPORT_H
#define SORT_REPORT_H

#include "sort/item.h"

#define REPORT_KEYWORDS "LINES HEADER1 HEADER2 TRAILER1 TRAILER2 SECTIONS NODETAIL REMOVECC"

typedef struct Report Report;

/* Takes one finished line, without an RDW. */
typedef bool LineTaker(void *context, const uint8_t *line, size_t length);

/* With none of those keywords *result is NULL. */
bool report_parse(Scope *scope, const Operand *operands, LineTaker *take, void *context,
                  Report **result);
/* Whether each line starts with a carriage control character. */
bool report_has_control(const Report *report);
size_t report_width(const Report *report);

/* For each record call report_record, and then report_detail for each line made from it. */
bool report_record(Report *report, const Record *record, Error *error);
bool report_detail(Report *report, const uint8_t *line, size_t length, Error *error);
bool report_end(Report *report, Error *error);
/* Harmless on NULL. */
void report_free(Report *report);

#endif
