/* The linkage editor's control statements. */
#include "statement.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    Statement statement = {0};
    Error error;
    text[statement_length(text)] = '\0';
    statement_parse(&statement, text, &error);
    statement_free(&statement);
    free(text);
    return 0;
}
