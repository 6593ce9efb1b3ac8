/* Lines and pages of the listing. */
#include "listing/listing.h"

enum {
    PAGE_COLUMN = 111,
    STAMP_COLUMN = 97,
    PART_TITLE_CENTRE = 60,
    LEAST_LINES = 5,
};

void listing_start(Assembly *as)
{
    as->printing = (Printing){.on = true, .generated = true};
    if (!as->surroundings->print)
        return;
    Listing *listing = as->listing = ARENA_NEW(&as->arena, Listing);
    strftime(listing->stamp, sizeof listing->stamp, "ASM 0100 %H.%M %D", &as->options->start);
}

PrintLine blank_line(void)
{
    PrintLine line;
    memset(line.text, ' ', sizeof line.text);
    return line;
}

void put_text(PrintLine *line, size_t column, Span text)
{
    if (column < LINE_WIDTH && text.length)
        memcpy(line->text + column, text.text, MIN(text.length, LINE_WIDTH - column));
}

void put_hex(PrintLine *line, size_t column, uint32_t number, size_t digits)
{
    for (; digits > 0; number >>= 4)
        line->text[column + --digits] = "0123456789ABCDEF"[number % 16];
}

void put_decimal(PrintLine *line, size_t end, uint32_t number, size_t least_digits)
{
    for (size_t digits = 0; number || digits < least_digits; digits++, number /= 10)
        line->text[end - 1 - digits] = (char)('0' + number % 10);
}

static void send(Assembly *as, char control, const PrintLine *line)
{
    char record[LISTING_COLUMNS] = {control};
    size_t length = LINE_WIDTH;
    while (length && line->text[length - 1] == ' ')
        length--;
    memcpy(record + 1, line->text, length);
    as->surroundings->print(as->surroundings->context, (Span){record, length + 1});
    as->listing->printed++;
}

void start_part(Assembly *as, const char *title, const char *heading)
{
    Listing *listing = as->listing;
    listing->title = listing->heading = blank_line();
    put_text(&listing->title, PART_TITLE_CENTRE - strlen(title) / 2, span_of(title));
    put_text(&listing->heading, 0, span_of(heading));
    put_text(&listing->heading, STAMP_COLUMN, span_of(listing->stamp));
    listing->lines_left = 0;
}

static void start_page(Assembly *as)
{
    Listing *listing = as->listing;
    PrintLine title = listing->title;
    put_text(&title, 0, span_of(as->coder->deck_name));
    put_text(&title, PAGE_COLUMN, span_of("PAGE"));
    put_decimal(&title, LINE_WIDTH, ++listing->page, 1);
    send(as, '1', &title);
    send(as, '-', &listing->heading);
    /* With a count of 0 only EJECT and TITLE start a page. */
    unsigned count = as->options->line_count;
    listing->lines_left = count ? MAX(count, (unsigned)LEAST_LINES) : UINT32_MAX;
}

void print_line(Assembly *as, const PrintLine *line)
{
    bool first = as->listing->lines_left == 0;
    if (first)
        start_page(as);
    send(as, first ? '0' : ' ', line);
    as->listing->lines_left--;
}

void print_text(Assembly *as, const char *format, ...)
{
    Buffer text = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&text, format, values);
    va_end(values);
    size_t done = 0;
    do {
        PrintLine line = blank_line();
        put_text(&line, 0, (Span){buffer_text(&text) + done, text.length - done});
        print_line(as, &line);
        done += LINE_WIDTH;
    } while (done < text.length);
    buffer_free(&text);
}
