/* Lays a statement out on cards. */
#ifndef PRINT_LAYOUT_H
#define PRINT_LAYOUT_H

#include "base/buffer.h"

/* The operands are continued after a `separator`, a comma or a blank, or inside a long string. */
void layout_statement(const char *name, const char *verb, const char *operands, char separator,
                      Buffer *out);
/* Appends text in apostrophes, with its own doubled, and if asked its ampersands too. */
void layout_string(const char *text, bool double_ampersands, Buffer *out);

#endif
