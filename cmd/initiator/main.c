/* initiator: selects jobs, allocates their data sets, runs their steps and terminates them. */
#include "dispatch.h"
#include "selection.h"
#include "signals.h"

#include "base/diag.h"
#include "base/tool.h"
#include "system/directory.h"

#include <stdlib.h>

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
        else if (options.mode == MODE_LINES)
            status = dispatch_lines(&options, &site);
        else
            status = select_jobs(&options, &site);
        free(system);
    }
    free(options.replies.items);
    return status;
}
