/* What becomes of jobs that are checked rather than queued: diagnostics, and the printed forms. */
#ifndef PRINT_RESULTS_H
#define PRINT_RESULTS_H

#include "check/network.h"
#include "options.h"
#include "xml/xml.h"

typedef struct {
    const Options *options;
    Networks networks;
    Xml *xml;
    Buffer out;
    uint32_t jobs;
    size_t sarif_count;
    bool failed;
} Results;

void results_begin(Results *results, const Options *options);
void results_report(Results *results, const Report *report);
/* This gives its report too. */
void results_job(Results *results, Interpreter *in);
/* False if there was an error, or with -W error a warning. */
bool results_end(Results *results);

#endif
