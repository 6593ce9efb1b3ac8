/* Separator pages: the job's name and class in block letters, to find it by in a stack of paper. */
#ifndef WRITER_SEPARATOR_H
#define WRITER_SEPARATOR_H

#include "device.h"

/* Writes one section of so many pages, if any. `banner` is START or END. */
void write_separator(Device *device, const Printout *printout, unsigned pages, const char *banner);

#endif
