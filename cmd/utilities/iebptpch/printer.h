/* The output of IEBPTPCH: numbered pages with titles, or cards with sequence numbers. */
#ifndef IEBPTPCH_PRINTER_H
#define IEBPTPCH_PRINTER_H

#include "group.h"

enum { MOST_TITLES = 2 };

typedef struct {
    Utility *utility;
    RecordWriter *writer;
    bool punching, preformatted, hexadecimal, numbering;
    uint32_t spacing; /* lines, or the punch's stacker */
    uint32_t page, page_lines, line;
    uint32_t sequence, increment;
    Group titles[MOST_TITLES];
    size_t title_count;
    bool page_begun;
    Buffer line_bytes, text;
} Printer;

/* Each reports its own failure. */
bool printer_open(Printer *printer, bool machine_control);
bool printer_close(Printer *printer, bool keep);
/* The next line goes on a new page. */
void printer_eject(Printer *printer);
/* One line or card as it is. */
bool printer_text(Printer *printer, const char *text);
/* A record edited by its group, or in the standard format if the group has no fields. */
bool printer_record(Printer *printer, const Group *group, const Record *record, bool ends_block);

#endif
