/* What the two screens of the live view share. */
#ifndef OPER_SCREEN_H
#define OPER_SCREEN_H

#include "command.h"

#include <curses.h>

typedef VECTOR(char *) TextLines;

/* Cuts the text at its newlines, in place. */
void split_lines(Buffer *text, TextLines *lines);
/* Fills a row with UTF-8 text from its `skip`th character on, cut at the edge. */
void draw_row(int row, const char *text, size_t skip, attr_t attributes);
/* Moves a position among `count` things for the arrow and paging keys. False for any other key. */
bool move_for_key(int key, size_t *position, size_t count, size_t page);

/* Shows a job's messages and SYSOUT, as far as they go, until the user leaves. */
bool browse_job(Console *console, const JobEntry *job, Error *error);

#endif
