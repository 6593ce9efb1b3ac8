/* The pages of a dump: lines with carriage control, and storage in the customary layout. */
#ifndef SVC_PRINTER_H
#define SVC_PRINTER_H

#include "data/records.h"
#include "svc/extents.h"
#include "svc/supervisor.h"

enum { DUMP_LRECL = 125, DUMP_BLKSIZE = 882 };

/* Lines go to the writer if there is one, and else through the program's open DCB. */
typedef struct {
    Supervisor *sv;
    RecordWriter *writer;
    uint32_t dcb;
    char title[120];
    unsigned page, lines;
    bool failed; /* and then nothing more is printed */
    Error error;
} Printer;

void print_new_page(Printer *printer);
/* The format begins with the ASA control character: a blank, or '0' after an empty line. */
void print_line(Printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
void print_storage(Printer *printer, Extent range);

#endif
