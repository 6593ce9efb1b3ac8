/* Appending to the log, and switching its files. */
#include "system/log.h"

#include "base/diag.h"
#include "base/file.h"
#include "base/memory.h"
#include "system/rolling.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static void format_lines(Buffer *out, unsigned routing, const char *source, const char *text)
{
    char when[LOG_ROUTING_AT];
    struct tm local;
    strftime(when, sizeof when, "%Y-%m-%d %H.%M.%S", localtime_r(&(time_t){time(NULL)}, &local));
    do {
        size_t length = strcspn(text, "\n");
        buffer_printf(out, "%s %04X %-8s ", when, routing & UINT16_MAX, source);
        append_printable(out, text, length);
        buffer_byte(out, '\n');
        text += length + (text[length] == '\n');
    } while (*text);
}

void log_write(const char *system, unsigned routing, const char *source, const char *text)
{
    Buffer lines = {0};
    Error ignored;
    format_lines(&lines, routing, source, text);
    rolling_append(&(RollingFile){system, LOG_NAME, OLD_LOG_NAME}, &lines, LOG_FULL_SIZE, &ignored);
    buffer_free(&lines);
}

bool log_switch(const char *system, Buffer *contents, Error *error)
{
    char *old_path = xprintf("%s/" OLD_LOG_NAME, system);
    bool switched = false;
    bool ok = rolling_switch(&(RollingFile){system, LOG_NAME, OLD_LOG_NAME}, &switched, error) &&
              (!switched || file_read(old_path, (size_t)4 * LOG_FULL_SIZE, contents, error));
    free(old_path);
    return ok;
}
