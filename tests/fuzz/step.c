/* Step descriptions: whatever is accepted can be written, and is then accepted again. */
#include "step/child.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool rewrite(const uint8_t *text, size_t size, Buffer *out)
{
    LineSource source = {.fd = -1};
    StepDescription description = {0};
    Error error;
    buffer_append(&source.pending, text, size);
    bool ok = description_read(&description, &source, &error);
    if (ok)
        description_write(&description, out);
    description_free(&description);
    buffer_free(&source.pending);
    return ok;
}

static void read_as_request(const uint8_t *data, size_t size)
{
    StepLine line = {0};
    StepAllocation request;
    Arena arena = {0};
    Error error;
    if (line_parse(&line, (const char *)data, size, &error))
        child_allocation(&line, &request, &arena, &error);
    arena_free(&arena);
    line_free(&line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer first = {0}, second = {0};
    if (rewrite(data, size, &first) && !rewrite(first.data, first.length, &second))
        abort();
    read_as_request(data, size);
    buffer_free(&first);
    buffer_free(&second);
    return 0;
}
