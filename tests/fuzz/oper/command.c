/* Any text as an operator command. It is only parsed: obeying it would start processes. */
#include "command.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    for (int blanks_count = 0; blanks_count < 2; blanks_count++) {
        Command command;
        Error error;
        if (command_parse(&command, text, blanks_count, &error)) {
            command_positional(&command, 1);
            command_keyword(&command, "OUT");
            command_allows(&command, 1, "OUT|DUMP", &error);
        }
        arena_free(&command.arena);
    }
    free(text);
    return 0;
}
