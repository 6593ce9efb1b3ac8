/* jclparse: the reader and interpreter, which turns JCL into jobs on the queue. */
#include "base/tool.h"
#include "options.h"
#include "reader.h"

int main(int argc, char **argv)
{
    tool_start("jclparse");
    Options options = {0};
    int status = options_parse(&options, argc, argv);
    if (status < 0)
        status = reader_run(&options);
    arena_free(&options.settings.arena);
    return status;
}
