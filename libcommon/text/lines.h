/*
 * Reads text as people save it, a line at a time, in constant memory.
 *
 * The first bytes tell the form of the file: UTF-8, UTF-16 of either order, or EBCDIC; with or
 * without a byte-order mark; lines ended by LF, CRLF, CR or NEL, or not ended at all but all of
 * one length. A line that is not UTF-8 in a file that seemed to be is Windows-1252, which holds
 * Latin-1. The last line needs no end, and DOS's Ctrl-Z is dropped. Every line comes out as UTF-8.
 *
 * Sequence numbers are left alone: only the caller knows whether columns 73-80 are data.
 */
#ifndef TEXT_LINES_H
#define TEXT_LINES_H

#include "base/error.h"
#include "text/codepage.h"

enum { CARD_COLUMNS = 80, LINE_MOST_BYTES = 1024 * 1024 };

/* Zeroed, or a NULL pointer, gives the defaults. */
typedef struct {
    const CodePage *page; /* of a file in EBCDIC */
    uint32_t width;       /* of a record, default 80: blanks past it are dropped, nothing else */
    bool keep_tabs;       /* otherwise blanks lead to the next of columns 9, 17, 25... */
    /* Called before a read that would wait, to pass finished work on or to give up waiting. */
    bool (*wait)(void *context, Error *error);
    void *context;
} LineOptions;

/* Valid until the next call on its reader. */
typedef struct {
    const char *text; /* terminated, without its line end */
    size_t length;    /* in bytes */
    size_t columns;   /* in characters; equal to the length if the line is ASCII */
    uint32_t number;  /* from 1 */
    /* From an EBCDIC file, the `columns` original bytes, which may be binary data; else NULL. */
    const uint8_t *ebcdic;
} Line;

typedef enum { LINE_FAILED = -1, LINE_END, LINE_READ } LineResult;

typedef struct LineReader LineReader;

/* "-" is standard input. */
LineReader *lines_open(const char *path, const LineOptions *options, Error *error);
/* These leave the descriptor open, and do not copy the bytes. */
LineReader *lines_open_fd(int fd, const LineOptions *options);
LineReader *lines_open_memory(const void *bytes, size_t size, const LineOptions *options);

/* The error does not name the file. After one, line->number tells where, and reading is over. */
LineResult lines_read(LineReader *reader, Line *line, Error *error);
/* NULL is allowed. */
void lines_close(LineReader *reader);

/* How many bytes the first `columns` characters take; all of them if the line is shorter. */
size_t line_offset(const Line *line, size_t columns);

#endif
