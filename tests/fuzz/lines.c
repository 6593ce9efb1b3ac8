/* Any bytes as text. Whatever they are, each line must come out as UTF-8 of the stated width. */
#include "text/lines.h"

#include "base/utf8.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    LineReader *reader = lines_open_memory(data, size, NULL);
    Line line;
    Error error;
    while (lines_read(reader, &line, &error) == LINE_READ) {
        size_t columns = 0;
        uint32_t character;
        for (size_t at = 0, length; at < line.length; at += length, columns++)
            if (!(length = utf8_decode(line.text + at, line.length - at, &character)))
                abort();
        if (columns != line.columns || line_offset(&line, columns / 2) > line.length)
            abort();
    }
    lines_close(reader);
    return 0;
}
