/* Catalog entries, and patterns of names. */
#include "catalog/internal.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size), name[DSNAME_SIZE];
    CatalogEntries entries = {0};
    Error error;
    dsname_matches(text, "SYS1.LINKLIB.G0001V00");
    if (entry_file_parse(text, &entries, &error) && entries.count)
        generation_name(entries.items[0].name, &entries, 1, name);
    free(entries.items);
    free(text);
    return 0;
}
