/* Shows a job to IEFUJV. */
#include "submit/validate.h"

#include "print/listing.h"
#include "smf/exit.h"

#include <string.h>

/* Whatever its MSGLEVEL, so that a job can hide nothing. */
static void list_everything(const Interpreter *in, Buffer *out)
{
    Interpreter whole = *in;
    whole.job.jct.statement_level = LIST_ALL;
    listing_append(&whole, out);
}

bool validate_job(const Smf *smf, const Interpreter *in, Buffer *listing)
{
    const Jct *jct = &in->job.jct;
    if (jct->jcl_error || !smf_has_exit(smf, IEFUJV))
        return true;
    Buffer jcl = {0};
    list_everything(in, &jcl);
    SmfCall call = {.exit = IEFUJV, .input = jcl.data, .input_size = jcl.length};
    Error error;
    smf_call_describe(&call, jct, NULL);
    SmfAnswer answer = smf_call(smf, &call, &error);
    for (char *rest = buffer_text(&call.output); rest && *rest;) {
        const char *line = strsep(&rest, "\n");
        append_printable(listing, line, strlen(line));
        buffer_byte(listing, '\n');
    }
    if (answer == SMF_EXIT_ACTS)
        error_set(&error, "refused by the exit IEFUJV");
    if (answer != SMF_EXIT_PASSES) {
        buffer_printf(listing, "IEF085I %s - JOB CANCELLED BY EXIT IEFUJV\n", jct->name);
        diag_error("job %s: %s", jct->name, error.text);
    }
    smf_call_free(&call);
    buffer_free(&jcl);
    return answer == SMF_EXIT_PASSES;
}
