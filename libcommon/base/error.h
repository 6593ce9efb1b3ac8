/*
 * How library code fails: it fills the caller's Error with the cause in words and returns false
 * or NULL. Each caller on the way up may put its own context in front.
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

typedef struct {
    int code; /* an errno value where one names the cause, else 0 */
    char text[512];
} Error;

/* All return false, so that a function can end in `return error_set(...)`. */
bool error_set(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same, with a code for the caller to act on. */
bool error_code(Error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);
/* "TEXT: No such file or directory", from errno. */
bool error_errno(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* "TEXT: what the error said before". The code is kept. */
bool error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
