/* Any text as a parameter member. Run it with -close_fd_mask=2, since mistakes are printed. */
#include "system/parameters.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup(size ? (const char *)data : "", size);
    Parameters parameters = {0};
    Error error;
    parameters_read_text(&parameters, "fuzz", text, &error);
    parameters_free(&parameters);
    free(text);
    return 0;
}
