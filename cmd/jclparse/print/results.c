/* Sends each job to the printer that the mode asks for. */
#include "print/results.h"

#include "print/document.h"
#include "print/dot.h"
#include "print/expand.h"
#include "print/sarif.h"

static void flush(Results *results)
{
    if (results->out.length)
        fwrite(results->out.data, 1, results->out.length, stdout);
    results->out.length = 0;
}

void results_begin(Results *results, const Options *options)
{
    *results = (Results){.options = options};
    if (options->sarif)
        sarif_begin(&results->out);
    else if (options->mode == MODE_DOT)
        dot_begin(&results->out);
    else if (options->mode == MODE_XML)
        results->xml = document_open();
}

void results_report(Results *results, const Report *report)
{
    if (results->options->sarif)
        sarif_results(report, &results->sarif_count, &results->out);
    else
        report_print(report);
    flush(results);
    results->failed |= report->errors > 0;
    for (size_t i = 0; results->options->strict && i < report->diagnostics.count; i++)
        results->failed |= report->diagnostics.items[i].shown;
}

void results_job(Results *results, Interpreter *in)
{
    const Options *options = results->options;
    Error error;
    results->jobs++;
    if (!in->job.jct.jcl_error || options->mode != MODE_DOT)
        networks_add(&results->networks, in, results->jobs);
    results_report(results, &in->report);
    if (in->job.jct.jcl_error)
        return;
    if (options->mode == MODE_DOT) {
        dot_job(&in->job, results->jobs, &results->out);
    } else if (options->mode == MODE_XML) {
        document_job(results->xml, &in->job, options->origins);
    } else if (options->mode == MODE_EXPAND && !expand_job(in, stdout, &error)) {
        diag_error("job %s cannot be expanded: %s", in->job.jct.name, error.text);
        results->failed = true;
    }
}

bool results_end(Results *results)
{
    const Options *options = results->options;
    Report report = {.arena = &results->networks.arena, .warnings = options->settings.warnings};
    networks_check(&results->networks, &report);
    report_sort(&report);
    results_report(results, &report);
    Error error;
    if (options->sarif) {
        sarif_end(&results->out);
    } else if (options->mode == MODE_DOT) {
        dot_end(&results->networks, &results->out);
    } else if (options->mode == MODE_XML && !document_close(results->xml, &error)) {
        diag_error("%s", error.text);
        results->failed = true;
    }
    flush(results);
    buffer_free(&results->out);
    networks_free(&results->networks);
    return !results->failed;
}
