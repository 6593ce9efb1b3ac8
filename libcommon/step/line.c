/* Writes and parses the lines of the step protocol. */
#include "step/line.h"

#include "base/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { READ_CHUNK = 16 * 1024, DELETE = 0x7F };

static const char hex_digits[] = "0123456789ABCDEF";

void line_begin(Buffer *out, const char *verb)
{
    buffer_string(out, verb);
}

void line_add_bytes(Buffer *out, const char *key, const void *bytes, size_t length)
{
    buffer_byte(out, ' ');
    buffer_string(out, key);
    buffer_byte(out, '=');
    uint8_t *start = buffer_reserve(out, 3 * length + 1), *to = start;
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = ((const uint8_t *)bytes)[i];
        if (byte > ' ' && byte < DELETE && byte != '%') {
            *to++ = byte;
            continue;
        }
        *to++ = '%';
        *to++ = (uint8_t)hex_digits[byte >> 4];
        *to++ = (uint8_t)hex_digits[byte & 0xF];
    }
    out->length += (size_t)(to - start);
}

void line_add(Buffer *out, const char *key, const char *text)
{
    line_add_bytes(out, key, text, strlen(text));
}

void line_add_number(Buffer *out, const char *key, uint64_t number)
{
    buffer_printf(out, " %s=%" PRIu64, key, number);
}

void line_end(Buffer *out)
{
    buffer_byte(out, '\n');
}

void line_copy(Buffer *out, const StepLine *line)
{
    line_begin(out, line->verb);
    for (size_t i = 0; i < line->fields.count; i++) {
        const StepField *field = &line->fields.items[i];
        line_add_bytes(out, field->key, field->value, field->length);
    }
    line_end(out);
}

static int hex_value(char digit)
{
    const char *found = digit ? strchr(hex_digits, digit) : NULL;
    return found ? (int)(found - hex_digits) : -1;
}

static bool parse_field(StepField *field, char *word, Error *error)
{
    char *value = strchr(word, '=');
    if (!value || value == word)
        return error_set(error, "'%.40s' is not KEY=VALUE", word);
    *value++ = '\0';
    char *to = value;
    for (const char *from = value; *from; from++) {
        if (*from != '%') {
            *to++ = *from;
            continue;
        }
        int high = hex_value(from[1]), low = high < 0 ? -1 : hex_value(from[2]);
        if (low < 0)
            return error_set(error, "in %.40s, %% is not followed by two hexadecimal digits", word);
        *to++ = (char)(high << 4 | low);
        from += 2;
    }
    *to = '\0';
    *field = (StepField){word, value, (size_t)(to - value)};
    return true;
}

bool line_parse(StepLine *line, const char *text, size_t length, Error *error)
{
    line->fields.count = line->storage.length = 0;
    line->verb = "";
    if (memchr(text, '\0', length))
        return error_set(error, "a line holds a zero byte");
    buffer_append(&line->storage, text, length);
    char *rest, *word = strtok_r(buffer_text(&line->storage), " \r", &rest);
    if (word)
        line->verb = word;
    while (word && (word = strtok_r(NULL, " \r", &rest))) {
        StepField field;
        if (!parse_field(&field, word, error))
            return false;
        *VECTOR_PUSH(&line->fields) = field;
    }
    return true;
}

bool line_is(const StepLine *line, const char *verb)
{
    return strcmp(line->verb, verb) == 0;
}

const StepField *line_field(const StepLine *line, const char *key)
{
    for (size_t i = 0; i < line->fields.count; i++)
        if (strcmp(line->fields.items[i].key, key) == 0)
            return &line->fields.items[i];
    return NULL;
}

const char *line_text(const StepLine *line, const char *key)
{
    const StepField *field = line_field(line, key);
    return field ? field->value : "";
}

uint64_t line_number(const StepLine *line, const char *key)
{
    uint64_t number;
    return parse_number(line_text(line, key), UINT64_MAX, &number) ? number : 0;
}

void line_free(StepLine *line)
{
    free(line->fields.items);
    buffer_free(&line->storage);
    *line = (StepLine){0};
}

static const uint8_t *next_newline(const LineSource *source)
{
    size_t waiting = source->pending.length - source->taken;
    return waiting ? memchr(source->pending.data + source->taken, '\n', waiting) : NULL;
}

bool line_ready(const LineSource *source)
{
    return next_newline(source) != NULL;
}

static DataResult read_more(LineSource *source, Error *error)
{
    Buffer *pending = &source->pending;
    pending->length -= source->taken;
    if (pending->length)
        memmove(pending->data, pending->data + source->taken, pending->length);
    source->taken = 0;
    if (pending->length > STEP_LINE_LIMIT) {
        error_set(error, "a line is over the limit of %d bytes", STEP_LINE_LIMIT);
        return DATA_FAILED;
    }
    ssize_t count;
    do
        count = read(source->fd, buffer_reserve(pending, READ_CHUNK), READ_CHUNK);
    while (count < 0 && errno == EINTR);
    /* A socket says this when the other end has gone without reading all that it was sent. */
    if (count < 0 && errno != ECONNRESET) {
        error_errno(error, "cannot read a step's lines");
        return DATA_FAILED;
    }
    pending->length += count > 0 ? (size_t)count : 0;
    return count > 0 ? DATA_OK : DATA_END;
}

DataResult line_read(LineSource *source, StepLine *line, Error *error)
{
    const uint8_t *newline;
    while (!(newline = next_newline(source))) {
        DataResult result = read_more(source, error);
        if (result != DATA_OK)
            return result;
    }
    const uint8_t *start = source->pending.data + source->taken;
    size_t length = (size_t)(newline - start);
    source->taken += length + 1;
    return line_parse(line, (const char *)start, length, error) ? DATA_OK : DATA_FAILED;
}
