#include "iebptpch/printer.h"

#include <stdio.h>
#include <string.h>

enum {
    PAGE_WIDTH = 120,
    GROUP_WIDTH = 8,
    GROUPS_TO_A_LINE = 12,
    GROUP_GAP = 2,
    SEQUENCE_COLUMN = 72
};

bool printer_open(Printer *printer, bool machine_control)
{
    Attributes defaults = {.recfm = RECFM_FB | (machine_control ? RECFM_MACHINE : RECFM_ASA),
                           .lrecl = 1 + (printer->punching ? CARD_LENGTH : PAGE_WIDTH)};
    if (printer->preformatted)
        defaults.lrecl =
            MAX(defaults.lrecl,
                dataset_attributes(step_dd(printer->utility->step, "SYSUT1")->locations).lrecl);
    printer->writer = utility_writer(printer->utility, "SYSUT2", &defaults);
    return printer->writer;
}

bool printer_close(Printer *printer, bool keep)
{
    buffer_free(&printer->line_bytes);
    buffer_free(&printer->text);
    return utility_close_writer(printer->utility, "SYSUT2", printer->writer, keep);
}

void printer_eject(Printer *printer)
{
    printer->page_begun = printer->page_begun && printer->punching;
}

static bool put_record(Printer *printer, const uint8_t *bytes, size_t length)
{
    return writer_put(printer->writer, bytes, ebcdic_trim(bytes, length),
                      &printer->utility->error) ||
           utility_fail(printer->utility, FAULT_DATA, "SYSUT2");
}

/* A card data set of 80 columns has no room for a stacker code. */
static bool put_controlled(Printer *printer, char control, const uint8_t *bytes, size_t length)
{
    Buffer *line = &printer->line_bytes;
    line->length = 0;
    if (!printer->punching ||
        attributes_record_limit(writer_attributes(printer->writer)) > CARD_LENGTH)
        buffer_byte(line, latin1_to_ebcdic[(uint8_t)control]);
    buffer_append(line, bytes, length);
    return put_record(printer, line->data, line->length);
}

static bool put_card(Printer *printer, const uint8_t *bytes, size_t length)
{
    uint8_t card[CARD_LENGTH];
    memset(card, EBCDIC_BLANK, sizeof card);
    memcpy(card, bytes, length);
    if (printer->numbering) {
        char number[16];
        snprintf(number, sizeof number, "%08u", printer->sequence % 100000000);
        ebcdic_put_name(card + SEQUENCE_COLUMN, CARD_LENGTH - SEQUENCE_COLUMN, number);
        printer->sequence += printer->increment;
    }
    return put_controlled(printer, printer->spacing == 2 ? 'W' : 'V', card, sizeof card);
}

static bool begin_page(Printer *printer)
{
    char heading[PAGE_WIDTH + 1];
    uint8_t line[PAGE_WIDTH];
    snprintf(heading, sizeof heading, "%110sPAGE %04u", "", printer->page++ % 10000);
    ebcdic_put_name(line, sizeof line, heading);
    printer->page_begun = true;
    printer->line = 1;
    bool ok = printer->punching || put_controlled(printer, '1', line, sizeof line);
    for (size_t i = 0; ok && i < printer->title_count; i++, printer->line += 2) {
        memset(line, EBCDIC_BLANK, sizeof line);
        group_apply(&printer->titles[i], &(Record){0}, line);
        ok = printer->punching ? put_card(printer, line, CARD_LENGTH)
                               : put_controlled(printer, '0', line, sizeof line);
    }
    return ok;
}

static bool put_line(Printer *printer, const uint8_t *bytes, size_t length)
{
    bool full = !printer->punching && printer->line + printer->spacing > printer->page_lines;
    if ((full || !printer->page_begun) && !begin_page(printer))
        return false;
    printer->line += printer->spacing;
    return printer->punching ? put_card(printer, bytes, length)
                             : put_controlled(printer, " 0-"[printer->spacing - 1], bytes, length);
}

bool printer_text(Printer *printer, const char *text)
{
    uint8_t line[CARD_LENGTH];
    ebcdic_put_name(line, sizeof line, text);
    return put_line(printer, line, sizeof line);
}

/* Groups of eight characters. An asterisk ends a record, and two end a block. */
static bool print_standard(Printer *printer, const uint8_t *bytes, size_t length, bool ends_block)
{
    size_t at = 0;
    do {
        uint8_t line[PAGE_WIDTH];
        size_t used = 0;
        memset(line, EBCDIC_BLANK, sizeof line);
        for (size_t group = 0; group < GROUPS_TO_A_LINE && at < length; group++) {
            size_t size = MIN(length - at, (size_t)GROUP_WIDTH);
            used = group * (GROUP_WIDTH + GROUP_GAP) + size;
            memcpy(line + used - size, bytes + at, size);
            at += size;
        }
        if (at == length)
            ebcdic_put_name(line + used, 2, ends_block ? "**" : "*");
        if (!put_line(printer, line, sizeof line))
            return false;
    } while (at < length);
    return true;
}

static bool punch_standard(Printer *printer, const uint8_t *bytes, size_t length)
{
    size_t width = printer->numbering ? SEQUENCE_COLUMN : CARD_LENGTH;
    size_t at = 0;
    do {
        if (!put_line(printer, bytes + at, MIN(length - at, width)))
            return false;
        at += width;
    } while (at < length);
    return true;
}

bool printer_record(Printer *printer, const Group *group, const Record *record, bool ends_block)
{
    if (printer->preformatted)
        return put_record(printer, record->data, record->length);
    Buffer *text = &printer->text;
    text->length = 0;
    if (group->count) {
        group_apply(group, record, buffer_fill(text, EBCDIC_BLANK, group->reach));
        return put_line(printer, text->data, text->length);
    }
    Record shown = *record;
    if (printer->hexadecimal) {
        put_hexadecimal(buffer_fill(text, 0, 2 * record->length), record->data, record->length);
        shown = (Record){text->data, text->length};
    }
    return printer->punching ? punch_standard(printer, shown.data, shown.length)
                             : print_standard(printer, shown.data, shown.length, ends_block);
}
