/* initiator: selects jobs, allocates their data sets, runs their steps and terminates them. */
#include "complex.h"
#include "dispatch.h"
#include "selection.h"
#include "signals.h"

#include "base/diag.h"
#include "base/tool.h"
#include "system/directory.h"

#include <stdlib.h>

static int initiate(const Options *options, const Site *site)
{
    Error error;
    EnqSet *global = options->global ? complex_become_global(options->system, &error) : NULL;
    if (options->global && !global) {
        if (error.code != EINTR)
            diag_error("%s", error.text);
        return error.code == EINTR ? STATUS_OK : STATUS_TOOL_FAILED;
    }
    int status =
        options->mode == MODE_LINES ? dispatch_lines(options, site) : select_jobs(options, site);
    enq_close(global);
    return status;
}

int main(int argc, char **argv)
{
    tool_start("initiator");
    Options options;
    int status;
    if (options_parse(&options, argc, argv, &status)) {
        Error error;
        Site site;
        char *system = system_open(options.system, &error);
        options.system = system;
        if (!system || !site_load(&site, system, &error) || !signals_catch(&error))
            diag_error("%s", error.text);
        else
            status = initiate(&options, &site);
        free(system);
    }
    free(options.replies.items);
    return status;
}
