/* The listing, in XF's layout. Each function does nothing if no listing is wanted. */
#ifndef LISTING_LISTING_H
#define LISTING_LISTING_H

#include "code/code.h"

enum { LINE_WIDTH = LISTING_COLUMNS - 1, TITLE_MOST = 100 };

typedef struct {
    char text[LINE_WIDTH];
} PrintLine;

struct Listing {
    PrintLine title, heading;
    char stamp[sizeof "ASM 0100 HH.MM MM/DD/YY"];
    unsigned page, lines_left;
    size_t printed;
    /* The statement in hand has been dealt with by its handler. */
    bool statement_done;
};

/* page.c */
void listing_start(Assembly *as);
PrintLine blank_line(void);
/* These cut what does not fit. Numbers end just before `end`. */
void put_text(PrintLine *line, size_t column, Span text);
void put_hex(PrintLine *line, size_t column, uint32_t number, size_t digits);
void put_decimal(PrintLine *line, size_t end, uint32_t number, size_t least_digits);
/* The next line starts a page, with this title and these column headings. */
void start_part(Assembly *as, const char *title, const char *heading);
void print_line(Assembly *as, const PrintLine *line);
void print_text(Assembly *as, const char *format, ...) PRINTF_LIKE(2, 3);

/* statement.c */
void listing_statement(Assembly *as);
void print_statement(Assembly *as);
/* Whether PRINT lets the statement in hand be seen. */
bool is_printed(const Assembly *as);
/* The statement in hand as its number and `text`. */
void print_numbered(Assembly *as, Span text);

/* control.c */
Handler list_eject, list_space, list_title, list_print, issue_mnote, list_mnote;

/* summary.c */
/* Before the statements. */
void listing_esd(Assembly *as);
/* After them: the RLD, the cross-reference, the diagnostics and the statistics; and SYSTERM. */
void listing_finish(Assembly *as, const CardFile *source, size_t deck_size);

/* xref.c */
void list_cross_reference(Assembly *as);

#endif
