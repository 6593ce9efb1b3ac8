/* Draws jobs for Graphviz: a box for each, with its steps, among the data sets that they use. */
#ifndef PRINT_DOT_H
#define PRINT_DOT_H

#include "check/network.h"

void dot_begin(Buffer *out);
void dot_job(const Job *job, uint32_t serial, Buffer *out);
/* Joins the jobs of networks, and ends the graph. */
void dot_end(const Networks *networks, Buffer *out);

#endif
