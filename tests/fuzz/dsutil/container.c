/* Every kind of container, unpacked through all its levels. The seeds give one of each kind. */
#include "base/file.h"
#include "container/part.h"

#include <stdlib.h>

enum { LIMIT = 2 * 1024 * 1024 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void expand_all(Staging *staging, Part *part)
{
    Error error;
    part_expand(staging, part, &error);
    for (Part *child = part->first; child; child = child->next)
        expand_all(staging, child);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Staging staging = {.limit = LIMIT};
    Error error;
    const char *path = staging_path(&staging, &error);
    Part *top = path && file_replace(path, data, size, false, &error)
                    ? part_of_file(&staging, path, &error)
                    : NULL;
    if (!top)
        abort();
    expand_all(&staging, top);
    staging_close(&staging);
    return 0;
}
