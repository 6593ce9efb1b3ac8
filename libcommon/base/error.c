#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The values may point into the error itself, so the text is built aside. */
static void fill(Error *error, int code, const char *tail, const char *format, va_list values)
{
    Error built = {.code = code};
    vsnprintf(built.text, sizeof built.text, format, values);
    size_t used = strlen(built.text);
    if (tail && used + 3 < sizeof built.text) {
        size_t room = sizeof built.text - used;
        snprintf(built.text + used, room, ": %.*s", (int)(room - 3), tail);
    }
    *error = built;
}

bool error_set(Error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fill(error, 0, NULL, format, values);
    va_end(values);
    return false;
}

bool error_code(Error *error, int code, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fill(error, code, NULL, format, values);
    va_end(values);
    return false;
}

bool error_errno(Error *error, const char *format, ...)
{
    int code = errno;
    va_list values;
    va_start(values, format);
    fill(error, code, strerror(code), format, values);
    va_end(values);
    return false;
}

bool error_prefix(Error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fill(error, error->code, error->text, format, values);
    va_end(values);
    return false;
}
