/* Diagnostics as SARIF 2.1.0, which code hosts show beside the lines that they are about. */
#ifndef PRINT_SARIF_H
#define PRINT_SARIF_H

#include "read/report.h"

void sarif_begin(Buffer *out);
/* `count` is how many results there have been. */
void sarif_results(const Report *report, size_t *count, Buffer *out);
void sarif_end(Buffer *out);

#endif
