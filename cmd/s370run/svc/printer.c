/* The pages of a dump. */
#include "svc/printer.h"

#include "io/io.h"
#include "svc/kernel.h"

#include <stdarg.h>
#include <stdio.h>

enum { PAGE_LINES = 56, LINE_WIDTH = 121, LINE_BYTES = 32, HEADERS = 2 * DESCRIPTOR_SIZE };

static void emit(Printer *printer, const char *text)
{
    uint8_t block[HEADERS + LINE_WIDTH] = {0};
    size_t length = MIN(strlen(text), LINE_WIDTH);
    for (size_t i = 0; i < length; i++)
        block[HEADERS + i] = latin1_to_ebcdic[(uint8_t)text[i]];
    if (printer->failed)
        return;
    if (printer->writer) {
        printer->failed = !writer_put(printer->writer, block + HEADERS, length, &printer->error);
        return;
    }
    put16(block, HEADERS + length);
    put16(block + DESCRIPTOR_SIZE, DESCRIPTOR_SIZE + length);
    printer->failed = !io_write_block(printer->sv, printer->dcb, block, HEADERS + length);
}

void print_new_page(Printer *printer)
{
    char line[sizeof printer->title + 32];
    snprintf(line, sizeof line, "1%-110sPAGE %04u", printer->title, ++printer->page);
    emit(printer, line);
    printer->lines = 1;
}

void print_line(Printer *printer, const char *format, ...)
{
    char line[2 * LINE_WIDTH];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    unsigned height = line[0] == '0' ? 2 : 1;
    if (printer->lines + height > PAGE_LINES)
        print_new_page(printer);
    printer->lines += height;
    emit(printer, line);
}

static char shown_character(uint8_t byte)
{
    uint8_t character = ebcdic_to_latin1[byte];
    bool is_plain = (character >= 'A' && character <= 'Z') || character == ' ' ||
                    (character >= '0' && character <= '9');
    return (char)(is_plain ? character : '.');
}

/* Words that are not in the range are left blank. */
static void print_storage_line(Printer *printer, uint32_t address, const uint8_t *bytes,
                               Extent range)
{
    char words[80], text[LINE_BYTES + 1] = "", *end = words;
    for (uint32_t i = 0; i < LINE_BYTES; i += 4) {
        bool wanted = address + i + 4 > range.start && address + i < range.end;
        const char *gap = i == LINE_BYTES / 2 ? "    " : " ";
        end +=
            wanted ? sprintf(end, "%s%08X", gap, get32(bytes + i)) : sprintf(end, "%s%8s", gap, "");
        for (uint32_t j = i; j < i + 4; j++)
            text[j] = (char)(wanted ? shown_character(bytes[j]) : ' ');
    }
    print_line(printer, " %06X  %s   *%s*", address, words, text);
}

static const uint8_t *line_at(Printer *printer, uint32_t address)
{
    return storage_view(ram(printer->sv), address, LINE_BYTES, 0);
}

/* Gives the address after the lines that are the same as the one before them. */
static uint32_t skip_repeats(Printer *printer, uint32_t first, uint32_t end)
{
    const uint8_t *model = line_at(printer, first - LINE_BYTES), *line;
    uint32_t next = first;
    while (next + LINE_BYTES <= end && (line = line_at(printer, next)) &&
           memcmp(line, model, LINE_BYTES) == 0)
        next += LINE_BYTES;
    if (next == first + LINE_BYTES)
        print_line(printer, "        LINE %06X SAME AS ABOVE", first);
    else if (next > first)
        print_line(printer, "        LINES %06X - %06X SAME AS ABOVE", first, next - LINE_BYTES);
    return next;
}

static uint32_t skip_hole(Printer *printer, uint32_t first, uint32_t end)
{
    uint32_t next = first;
    while (next < end && !line_at(printer, next))
        next = round_down(next, STORAGE_PAGE) + STORAGE_PAGE;
    print_line(printer, "        LOCATIONS %06X - %06X NOT DEFINED", first, MIN(next, end) - 1);
    return next;
}

void print_storage(Printer *printer, Extent range)
{
    range.end = MIN(range.end, STORAGE_SIZE);
    uint32_t address = round_down(range.start, LINE_BYTES);
    while (address < range.end && !printer->failed) {
        const uint8_t *bytes = line_at(printer, address);
        if (!bytes) {
            address = skip_hole(printer, address, range.end);
            continue;
        }
        print_storage_line(printer, address, bytes, range);
        bool is_whole = address >= range.start;
        address += LINE_BYTES;
        if (is_whole)
            address = skip_repeats(printer, address, range.end);
    }
}
