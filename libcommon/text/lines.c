/* Finds the form of a text file from a sample of its first bytes, then splits and decodes it. */
#include "text/lines.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_SIZE = 64 * 1024, SAMPLE_SIZE = 4096, TAB_WIDTH = 8 };
enum { CONTROL_Z = 0x1A, NEXT_LINE = 0x85 };
enum { EBCDIC_TAB = 0x05, EBCDIC_NEW_LINE = 0x15, EBCDIC_LINE_FEED = 0x25 };
enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATE_MASK = 0xFC00 };

#define UTF8_MARK "\xEF\xBB\xBF"

typedef enum { FORM_UNKNOWN, FORM_UTF8, FORM_UTF16_LITTLE, FORM_UTF16_BIG, FORM_EBCDIC } Form;

struct LineReader {
    LineOptions options;
    int fd;
    bool owns_fd, at_end, failed;
    Buffer input;        /* of a descriptor */
    const uint8_t *next; /* the bytes not yet given out */
    size_t left;
    Form form;
    int line_end; /* the character that ends a line; -1 if all have one length */
    uint32_t number;
    Buffer text, spare, ebcdic;
};

LineReader *lines_open_fd(int fd, const LineOptions *options)
{
    LineReader *reader = xcalloc(1, sizeof *reader);
    if (options)
        reader->options = *options;
    if (!reader->options.width)
        reader->options.width = CARD_COLUMNS;
    reader->fd = fd;
    reader->next = (const uint8_t *)"";
    return reader;
}

LineReader *lines_open_memory(const void *bytes, size_t size, const LineOptions *options)
{
    LineReader *reader = lines_open_fd(-1, options);
    if (size)
        reader->next = bytes;
    reader->left = size;
    reader->at_end = true;
    return reader;
}

LineReader *lines_open(const char *path, const LineOptions *options, Error *error)
{
    if (strcmp(path, "-") == 0)
        return lines_open_fd(STDIN_FILENO, options);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        error_errno(error, "cannot open %s", path);
        return NULL;
    }
    LineReader *reader = lines_open_fd(fd, options);
    reader->owns_fd = true;
    return reader;
}

void lines_close(LineReader *reader)
{
    if (!reader)
        return;
    if (reader->owns_fd)
        close(reader->fd);
    buffer_free(&reader->input);
    buffer_free(&reader->text);
    buffer_free(&reader->spare);
    buffer_free(&reader->ebcdic);
    free(reader);
}

static bool read_more(LineReader *reader, Error *error)
{
    Buffer *input = &reader->input;
    if (reader->left)
        memmove(input->data, reader->next, reader->left);
    input->length = reader->left;
    uint8_t *room = buffer_reserve(input, CHUNK_SIZE);
    reader->next = input->data;

    struct pollfd ready = {.fd = reader->fd, .events = POLLIN};
    const LineOptions *options = &reader->options;
    if (options->wait && poll(&ready, 1, 0) == 0 && !options->wait(options->context, error))
        return false;
    ssize_t count;
    do
        count = read(reader->fd, room, CHUNK_SIZE);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        return error_errno(error, "cannot read");
    reader->left += (size_t)count;
    reader->at_end = count == 0;
    return true;
}

static size_t unit_size(const LineReader *reader)
{
    return reader->form == FORM_UTF16_LITTLE || reader->form == FORM_UTF16_BIG ? 2 : 1;
}

static uint32_t utf16_unit(const LineReader *reader, const uint8_t *at)
{
    bool big = reader->form == FORM_UTF16_BIG;
    return (uint32_t)at[!big] << 8 | at[big];
}

/* The offset of a character among the first `size` bytes, or `size`. */
static size_t find(const LineReader *reader, size_t size, int character)
{
    if (unit_size(reader) == 1) {
        const uint8_t *found = memchr(reader->next, character, size);
        return found ? (size_t)(found - reader->next) : size;
    }
    for (size_t at = 0; at + 1 < size; at += 2)
        if (utf16_unit(reader, reader->next + at) == (uint32_t)character)
            return at;
    return size;
}

/* Blanks, letters, digits and the slash lie in different places in the two codes. */
static bool seems_ebcdic(const uint8_t *bytes, size_t size)
{
    size_t ebcdic = 0;
    size_t ascii = 0;
    size_t at = 0;
    for (uint32_t character; at < size;) {
        size_t length = utf8_decode((const char *)bytes + at, size - at, &character);
        if (length > 1) {
            at += length;
            ascii++;
            continue;
        }
        uint8_t byte = bytes[at++];
        ebcdic += byte == EBCDIC_BLANK || byte == EBCDIC_NEW_LINE || byte > 0x80;
        ascii += byte == '\n' || byte == ' ' || byte == '/' || (byte >= '0' && byte <= '9') ||
                 (byte >= 'A' && byte <= 'J');
    }
    /* Without a line feed, a blank or a newline of its own says more than a letter does. */
    bool has_line_feed = memchr(bytes, '\n', size) != NULL;
    bool has_own_mark = memchr(bytes, EBCDIC_BLANK, size) || memchr(bytes, EBCDIC_NEW_LINE, size) ||
                        memchr(bytes, EBCDIC_LINE_FEED, size);
    bool has_letter = false;
    for (at = 0; at < size && !has_letter; at++)
        has_letter = bytes[at] > 0x80;
    if (!has_letter && (has_line_feed || size < CARD_COLUMNS))
        return false;
    return has_own_mark && ebcdic > (has_line_feed ? 8 * ascii + 8 : ascii);
}

static Form form_of(const uint8_t *bytes, size_t size)
{
    if (size >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE)
        return FORM_UTF16_LITTLE;
    if (size >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF)
        return FORM_UTF16_BIG;
    if (size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return FORM_UTF16_LITTLE;
    if (size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
        return FORM_UTF16_BIG;
    /* Only the start is judged, since binary data may follow it. */
    return seems_ebcdic(bytes, MIN(size, (size_t)4 * CARD_COLUMNS)) ? FORM_EBCDIC : FORM_UTF8;
}

static int line_end_of(const LineReader *reader, size_t size)
{
    size_t width = reader->options.width;
    bool whole_records = !reader->at_end || reader->left % width == 0;
    if (reader->form == FORM_EBCDIC) {
        size_t new_line = find(reader, size, EBCDIC_NEW_LINE);
        size_t line_feed = find(reader, size, EBCDIC_LINE_FEED);
        size_t first = MIN(new_line, line_feed);
        if (first == size || (whole_records && first > width + 1))
            return -1;
        return first == new_line ? EBCDIC_NEW_LINE : EBCDIC_LINE_FEED;
    }
    if (find(reader, size, '\n') < size)
        return '\n';
    if (find(reader, size, '\r') < size)
        return '\r';
    size_t next_line = find(reader, size, NEXT_LINE);
    /* In UTF-8 that byte also ends other characters. */
    if (next_line < size &&
        (unit_size(reader) == 2 || next_line == 0 || reader->next[next_line - 1] < 0x80 ||
         reader->next[next_line - 1] == 0xC2))
        return NEXT_LINE;
    bool cards = unit_size(reader) == 1 && reader->at_end ? whole_records : false;
    if (!reader->at_end && unit_size(reader) == 1)
        cards = reader->left >= SAMPLE_SIZE && width == CARD_COLUMNS && reader->next[0] == '/' &&
                reader->next[width] == '/';
    return cards && width == CARD_COLUMNS ? -1 : '\n';
}

static bool find_form(LineReader *reader, Error *error)
{
    /* One whole line is sample enough, so that a person or a pipe is not kept waiting. */
    while (!reader->at_end && reader->left < SAMPLE_SIZE &&
           !(reader->left >= 4 && memchr(reader->next, '\n', reader->left)))
        if (!read_more(reader, error))
            return false;
    reader->form = form_of(reader->next, reader->left);
    reader->line_end = line_end_of(reader, MIN(reader->left, (size_t)CHUNK_SIZE));
    if (reader->form == FORM_EBCDIC && !reader->options.page)
        reader->options.page = codepage_default();
    return true;
}

/* Takes the bytes of the next line, without its end. */
static LineResult split(LineReader *reader, const uint8_t **bytes, size_t *size, Error *error)
{
    for (;;) {
        bool fixed = reader->line_end < 0;
        size_t end = fixed ? MIN(reader->left, (size_t)reader->options.width)
                           : find(reader, reader->left, reader->line_end);
        if (end > LINE_MOST_BYTES) {
            error_code(error, EFBIG, "a line is longer than %d bytes", LINE_MOST_BYTES);
            return LINE_FAILED;
        }
        bool whole = fixed ? end == reader->options.width : end < reader->left;
        if (whole || (reader->at_end && reader->left)) {
            size_t taken = end + (whole && !fixed ? unit_size(reader) : 0);
            *bytes = reader->next;
            *size = end;
            reader->next += taken;
            reader->left -= taken;
            return LINE_READ;
        }
        if (reader->at_end)
            return LINE_END;
        if (!read_more(reader, error))
            return LINE_FAILED;
    }
}

static bool decode_utf16(LineReader *reader, const uint8_t *bytes, size_t size, Error *error)
{
    if (size % 2 && bytes[size - 1] != CONTROL_Z)
        return error_set(error, "the UTF-16 text ends in the middle of a character");
    for (size_t at = 0; at + 1 < size; at += 2) {
        uint32_t character = utf16_unit(reader, bytes + at);
        uint32_t low = at + 3 < size ? utf16_unit(reader, bytes + at + 2) : 0;
        if ((character & SURROGATE_MASK) == HIGH_SURROGATE &&
            (low & SURROGATE_MASK) == LOW_SURROGATE) {
            character = 0x10000 + ((character - HIGH_SURROGATE) << 10 | (low - LOW_SURROGATE));
            at += 2;
        } else if (character >= HIGH_SURROGATE && character < LOW_SURROGATE + 0x400) {
            return error_set(error, "the UTF-16 text has half of a surrogate pair");
        }
        utf8_append(&reader->text, character);
    }
    return true;
}

static void decode_utf8_or_1252(LineReader *reader, const uint8_t *bytes, size_t size)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    if (reader->line_end == NEXT_LINE && size && bytes[size - 1] == 0xC2)
        size--;
    size_t at = 0;
    uint32_t character;
    for (size_t length = 1; at < size && length; at += length)
        length = utf8_decode((const char *)bytes + at, size - at, &character);
    if (at == size) {
        buffer_append(&reader->text, bytes, size);
        return;
    }
    for (at = 0; at < size; at++) {
        character = bytes[at];
        utf8_append(&reader->text, character >> 5 == 4 ? from_0x80[character - 0x80] : character);
    }
}

static void decode_ebcdic(LineReader *reader, const uint8_t *bytes, size_t size, Line *line)
{
    Buffer *kept = &reader->ebcdic;
    kept->length = 0;
    buffer_reserve(kept, 1);
    bool is_text = reader->line_end >= 0;
    size -= is_text && size && bytes[size - 1] == '\r';
    for (size_t at = 0; at < size; at++) {
        if (bytes[at] == EBCDIC_TAB && is_text && !reader->options.keep_tabs)
            buffer_fill(kept, EBCDIC_BLANK, TAB_WIDTH - kept->length % TAB_WIDTH);
        else
            buffer_byte(kept, bytes[at]);
    }
    codepage_decode(reader->options.page, kept->data, kept->length, &reader->text);
    line->ebcdic = kept->data;
    line->columns = kept->length;
}

static bool starts_character(uint8_t byte)
{
    return (byte & 0xC0) != 0x80;
}

/*
 * Drops what editors leave at the edges of a file, wherever `cat` may have moved it, and expands
 * tabs. False if the line was nothing but Ctrl-Z.
 */
static bool tidy(LineReader *reader, Line *line)
{
    Buffer rough = reader->text;
    reader->text = reader->spare;
    reader->text.length = 0;
    reader->spare = rough;

    const uint8_t *at = (const uint8_t *)buffer_text(&reader->spare);
    const uint8_t *end = at + rough.length;
    bool marked = at < end && *at == CONTROL_Z;
    while (at < end && *at == CONTROL_Z)
        at++;
    if (end - at >= 3 && memcmp(at, UTF8_MARK, 3) == 0)
        at += 3;
    while (at < end && (end[-1] == '\r' || end[-1] == CONTROL_Z))
        end--;
    line->columns = 0;
    for (; at < end; at++) {
        size_t blanks =
            *at == '\t' && !reader->options.keep_tabs ? TAB_WIDTH - line->columns % TAB_WIDTH : 0;
        buffer_fill(&reader->text, blanks ? ' ' : *at, blanks ? blanks : 1);
        line->columns += blanks ? blanks : starts_character(*at);
    }
    return !marked || line->columns;
}

/* Whether every byte is printable ASCII, as on nearly every line. Eight are tested at once. */
static bool is_plain(const uint8_t *bytes, size_t size)
{
    const uint64_t each = UINT64_MAX / 0xFF;
    uint64_t odd = 0;
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        odd |= word | (word - each * ' ');
    }
    for (; at < size; at++)
        odd |= bytes[at] | (uint8_t)(bytes[at] - ' ');
    return !(odd & each * 0x80);
}

/* LINE_END here means that the line is to be passed over. */
static LineResult decode(LineReader *reader, const uint8_t *bytes, size_t size, Line *line,
                         Error *error)
{
    reader->text.length = 0;
    line->ebcdic = NULL;
    if (reader->form == FORM_EBCDIC) {
        if (size == 1 && bytes[0] == CONTROL_Z)
            return LINE_END;
        decode_ebcdic(reader, bytes, size, line);
        return LINE_READ;
    }
    if (reader->form == FORM_UTF8) {
        size -= size && bytes[size - 1] == '\r';
        if (is_plain(bytes, size)) {
            buffer_append(&reader->text, bytes, size);
            line->columns = size;
            return LINE_READ;
        }
        decode_utf8_or_1252(reader, bytes, size);
    } else if (size == 1 && bytes[0] == CONTROL_Z) {
        return LINE_END;
    } else if (!decode_utf16(reader, bytes, size, error)) {
        return LINE_FAILED;
    }
    return tidy(reader, line) ? LINE_READ : LINE_END;
}

static LineResult read_line(LineReader *reader, Line *line, Error *error)
{
    if (reader->form == FORM_UNKNOWN && !find_form(reader, error))
        return LINE_FAILED;
    LineResult result;
    do {
        const uint8_t *bytes;
        size_t size;
        result = split(reader, &bytes, &size, error);
        if (result != LINE_READ)
            return result;
        line->number = ++reader->number;
        result = decode(reader, bytes, size, line, error);
    } while (result == LINE_END);
    return result;
}

LineResult lines_read(LineReader *reader, Line *line, Error *error)
{
    if (reader->failed)
        return LINE_END;
    line->number = reader->number + 1;
    LineResult result = read_line(reader, line, error);
    reader->failed = result == LINE_FAILED;
    if (result != LINE_READ)
        return result;
    Buffer *text = &reader->text;
    for (; line->columns > reader->options.width && text->data[text->length - 1] == ' ';
         line->columns--)
        text->length--;
    line->text = buffer_text(text);
    line->length = text->length;
    return LINE_READ;
}

size_t line_offset(const Line *line, size_t columns)
{
    if (line->length == line->columns || columns >= line->columns)
        return columns >= line->columns ? line->length : columns;
    size_t at = 0;
    for (size_t seen = 0; seen <= columns; at++)
        seen += starts_character((uint8_t)line->text[at]);
    return at - 1;
}
