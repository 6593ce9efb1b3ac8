/* jclparse: the reader and interpreter, which turns JCL into jobs on the queue. */
#include "base/tool.h"
#include "options.h"
#include "print/document.h"
#include "reader.h"

int main(int argc, char **argv)
{
    tool_start("jclparse");
    Options options = {0};
    int status = options_parse(&options, argc, argv);
    Error error;
    bool needs_xml = options.mode == MODE_XML || options.mode == MODE_SCHEMA;
    if (status < 0 && ((needs_xml && !document_open && !tool_become_full(argv, &error)) ||
                       (options.mode == MODE_SCHEMA && !document_schema(&error)))) {
        diag_error("%s", error.text);
        status = STATUS_BAD_INPUT;
    } else if (status < 0) {
        status = options.mode == MODE_SCHEMA ? STATUS_OK : reader_run(&options);
    }
    arena_free(&options.settings.arena);
    return status;
}
