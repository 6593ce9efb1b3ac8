/* Source as the assembler is given it: the primary input and library members, as 80-column cards.
 */
#ifndef CARDS_H
#define CARDS_H

#include "scan.h"
#include "text/lines.h"

enum { MOST_CARDS = 4000000, STATEMENT_COLUMNS = 71 };

/* A zeroed CardFile is empty. */
typedef struct {
    char *name;            /* for messages; allocated */
    uint32_t lines_before; /* in the file of that name, if the cards are in-stream data */
    Buffer text;
    bool has_strangers;
    uint32_t failed_line, failed_column; /* where reading went wrong, if that is known */
} CardFile;

static inline uint32_t cards_count(const CardFile *file)
{
    return (uint32_t)(file->text.length / CARD_COLUMNS);
}

static inline uint32_t cards_line(const CardFile *file, uint32_t index)
{
    return file->lines_before + index + 1;
}

static inline const char *cards_at(const CardFile *file, uint32_t index)
{
    return (const char *)file->text.data + (size_t)index * CARD_COLUMNS;
}

/* Adds a record in EBCDIC. Fails if there is anything but blanks past column 80. */
bool cards_add(CardFile *file, const uint8_t *record, size_t length, Error *error);
/* Reads a host text file, and takes its path as the name.  */
bool cards_read(CardFile *file, const char *path, const CodePage *page, Error *error);
void cards_free(CardFile *file);

/* Appends the assembler's text as UTF-8, with a blank for each control character. */
void append_utf8(Buffer *out, Span text, const CodePage *page);

#endif
