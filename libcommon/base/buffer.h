/* A growing run of bytes or text. A zeroed Buffer is empty; setting length to 0 empties it. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/error.h"

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *data;
    size_t length, capacity;
} Buffer;

/* Makes room for `size` more bytes and gives their address. The length does not change. */
uint8_t *buffer_reserve(Buffer *buffer, size_t size);
/* Appends `count` copies of a byte and gives the address of the first. */
uint8_t *buffer_fill(Buffer *buffer, uint8_t byte, size_t count);
void buffer_append(Buffer *buffer, const void *data, size_t size);
void buffer_byte(Buffer *buffer, uint8_t byte);
void buffer_string(Buffer *buffer, const char *text);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(Buffer *buffer, const char *format, va_list values) PRINTF_LIKE(2, 0);
/* The contents as a C string, valid until the next change. */
char *buffer_text(Buffer *buffer);
void buffer_free(Buffer *buffer);

#endif
