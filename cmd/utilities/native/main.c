/* Runs the host executable that PGM= names, with PARM as its one argument. */
#include "host_copy.h"
#include "host_run.h"

#include <string.h>

/* The version of GnuCOBOL's library whose files libexec/gnucobol.so understands. */
#define COBOL_LIBRARY "libcob.so.4"

static const char *executable_of(Step *step)
{
    const StepField *extra = description_extra(step_description(step), "executable");
    return extra ? extra->value : "";
}

static bool prepare(Staging *staging, Words *arguments, Words *variables, Error *error)
{
    const char *parm = step_description(staging->step)->parm;
    (void)variables;
    *VECTOR_PUSH(arguments) = arena_strdup(&staging->arena, executable_of(staging->step));
    if (parm && *parm)
        *VECTOR_PUSH(arguments) = arena_strdup(&staging->arena, parm);
    return *arguments->items[0] || error_set(error, "the description names no executable");
}

/* The libraries that a program needs are named near its start. */
static bool is_cobol(const char *path)
{
    enum { START = 1024 * 1024 };
    FileView view;
    Error unused;
    bool found = file_view_open(&view, path, &unused) &&
                 memmem(view.data, MIN(view.size, START), COBOL_LIBRARY, sizeof COBOL_LIBRARY);
    file_view_close(&view);
    return found;
}

int main(int argc, char **argv)
{
    Step *step = step_start("native", argc, argv);
    if (!step)
        return STATUS_TOOL_FAILED;
    HostProgram program = {
        .input_dd = "SYSIN", .is_cobol = is_cobol(executable_of(step)), .prepare = prepare};
    return host_run(step, &program);
}
