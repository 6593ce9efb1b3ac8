/* Any bytes as JCL: through the line reader, the interpreter, the checker and every printer. */
#include "check/network.h"
#include "print/dot.h"
#include "print/expand.h"
#include "print/listing.h"
#include "print/sarif.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void print_job(Interpreter *in, Networks *networks, uint32_t serial)
{
    static FILE *nowhere;
    nowhere = nowhere ? nowhere : fopen("/dev/null", "w");
    Buffer out = {0};
    size_t results = 0;
    Error error;
    networks_add(networks, in, serial);
    listing_append(in, &out);
    sarif_results(&in->report, &results, &out);
    table_encode(&job_table, &in->job, &out);
    if (!in->job.jct.jcl_error && !in->settings->checks_only) {
        dot_job(&in->job, serial, &out);
        expand_job(in, nowhere, &error);
    }
    buffer_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bool syntax = size % 2;
    const Settings settings = {
        .checking = syntax,
        .checks_only = syntax,
        .syntax_only = syntax,
        .keeps_data = !syntax,
        .keeps_flat = true,
        .defaults = {.job_class = "A", .message_class = "A"},
        .page = *codepage_default(),
        .submission.confined = true,
    };
    Input input = {&settings,
                   {lines_open_memory(data, size, NULL), "fuzz", .is_input = true},
                   .warnings = warnings_default(true)};
    Networks networks = {0};
    Interpreter in;
    for (uint32_t serial = 1; interpreter_read_job(&in, &input); serial++) {
        print_job(&in, &networks, serial);
        interpreter_free(&in);
    }
    interpreter_free(&in);
    networks_check(&networks, &(Report){.arena = &networks.arena, .warnings = input.warnings});
    networks_free(&networks);
    lines_close(input.deck.reader);
    return 0;
}
