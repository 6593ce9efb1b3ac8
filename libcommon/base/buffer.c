#include "base/buffer.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint8_t *buffer_reserve(Buffer *buffer, size_t size)
{
    if (buffer->capacity - buffer->length <= size) {
        buffer->capacity = MAX(2 * buffer->capacity, buffer->length + size + 128);
        buffer->data = xrealloc(buffer->data, buffer->capacity, 1);
    }
    return buffer->data + buffer->length;
}

uint8_t *buffer_fill(Buffer *buffer, uint8_t byte, size_t count)
{
    uint8_t *start = memset(buffer_reserve(buffer, count), byte, count);
    buffer->length += count;
    return start;
}

void buffer_append(Buffer *buffer, const void *data, size_t size)
{
    if (size)
        memcpy(buffer_reserve(buffer, size), data, size);
    buffer->length += size;
}

void buffer_byte(Buffer *buffer, uint8_t byte)
{
    *buffer_reserve(buffer, 1) = byte;
    buffer->length++;
}

void buffer_string(Buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list values)
{
    va_list again;
    va_copy(again, values);
    char *end = (char *)buffer_reserve(buffer, 64);
    size_t room = buffer->capacity - buffer->length;
    size_t length = (size_t)vsnprintf(end, room, format, values);
    if (length >= room)
        vsnprintf((char *)buffer_reserve(buffer, length + 1), length + 1, format, again);
    va_end(again);
    buffer->length += length;
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    buffer_vprintf(buffer, format, values);
    va_end(values);
}

char *buffer_text(Buffer *buffer)
{
    *buffer_reserve(buffer, 1) = '\0';
    return (char *)buffer->data;
}

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = (Buffer){0};
}
