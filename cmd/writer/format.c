/* The formats that need no library: text, ASA text and raw records. */
#include "format.h"

#include "base/bytes.h"

#include <stdlib.h>

/* Text, as asa(1) makes it: a form feed for a new page, a carriage return for an overprint. */

typedef struct {
    Buffer held; /* the last line, not yet written */
    bool holding, any_line, starts_section;
} Text;

static void text_open(Document *document)
{
    document->state = xcalloc(1, sizeof(Text));
}

static void write_held(Document *document, char ending)
{
    Text *text = document->state;
    if (!text->holding)
        return;
    buffer_byte(&text->held, (uint8_t)ending);
    fwrite_unlocked(text->held.data, 1, text->held.length, document->stream);
    text->held.length = 0;
    text->holding = false;
}

static void text_flush(Document *document)
{
    write_held(document, '\n');
}

static void text_begin_section(Document *document, const Section *section)
{
    (void)section;
    Text *text = document->state;
    text->starts_section = true;
}

static bool is_ascii(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (bytes[i] > INT8_MAX)
            return false;
    return true;
}

/* An overprint that only fills blanks is one line on paper, and a terminal would erase half. */
static bool fill_blanks(Buffer *held, const Line *line)
{
    if (!is_ascii(held->data, held->length) || !is_ascii((const uint8_t *)line->text, line->length))
        return false;
    for (size_t i = 0; i < MIN(held->length, line->length); i++)
        if (held->data[i] != ' ' && line->text[i] != ' ')
            return false;
    if (line->length > held->length)
        buffer_fill(held, ' ', line->length - held->length);
    for (size_t i = 0; i < line->length; i++)
        if (line->text[i] != ' ')
            held->data[i] = (uint8_t)line->text[i];
    return true;
}

static void text_line(Document *document, const Line *line)
{
    Text *text = document->state;
    if (line->control == ASA_OVERPRINT && text->holding && fill_blanks(&text->held, line))
        return;
    write_held(document, line->control == ASA_OVERPRINT ? '\r' : '\n');
    /* Between sections the form feed has its own line, so that a first line is as any other. */
    if (text->any_line && (text->starts_section || line->control == ASA_PAGE))
        fputs_unlocked(text->starts_section ? "\f\n" : "\f", document->stream);
    for (unsigned advance = asa_advance(line->control); advance > 1; advance--)
        putc_unlocked('\n', document->stream);
    buffer_append(&text->held, line->text, line->length);
    text->holding = text->any_line = true;
    text->starts_section = false;
}

static bool text_close(Document *document, Error *error)
{
    (void)error;
    Text *text = document->state;
    buffer_free(&text->held);
    free(text);
    return true;
}

static const Format text_format = {
    .suffix = "txt",
    .open = text_open,
    .begin_section = text_begin_section,
    .line = text_line,
    .flush = text_flush,
    .end_section = text_flush,
    .close = text_close,
};

/* ASA text: the control in the first column. */

static void asa_line(Document *document, const Line *line)
{
    Text *text = document->state;
    bool new_page = text->starts_section && text->any_line && line->control != ASA_PAGE;
    if (new_page && line->control != ASA_SINGLE)
        fputs_unlocked("1\n", document->stream);
    putc_unlocked(new_page && line->control == ASA_SINGLE ? ASA_PAGE : line->control,
                  document->stream);
    fwrite_unlocked(line->text, 1, line->length, document->stream);
    putc_unlocked('\n', document->stream);
    text->any_line = true;
    text->starts_section = false;
}

static const Format asa_format = {
    .suffix = "asa",
    .open = text_open,
    .begin_section = text_begin_section,
    .line = asa_line,
    .close = text_close,
};

/* Raw: a data set's own bytes. The writer's own lines become records of RECFM=FBA,LRECL=133. */

enum { PRINT_COLUMNS = 132 };

static void raw_line(Document *document, const Line *line)
{
    const CodePage *codepage = &document->printout->codepage;
    Buffer bytes = {0};
    Error ignored;
    if (!codepage_encode(codepage, line->text, line->length, &bytes, &ignored)) {
        bytes.length = 0;
        for (size_t i = 0; i < line->length; i++) {
            uint8_t byte = (uint8_t)line->text[i];
            buffer_printf(&bytes, byte > INT8_MAX ? "\\x%02X" : "%c", byte);
        }
        for (size_t i = 0; i < bytes.length; i++)
            bytes.data[i] = latin1_to_ebcdic[bytes.data[i]];
    }
    size_t records = MAX((bytes.length + PRINT_COLUMNS - 1) / PRINT_COLUMNS, 1);
    buffer_fill(&bytes, EBCDIC_BLANK, records * PRINT_COLUMNS - bytes.length);
    for (size_t i = 0; i < records; i++) {
        putc_unlocked(latin1_to_ebcdic[i == 0 ? line->control : ASA_SINGLE], document->stream);
        fwrite_unlocked(bytes.data + i * PRINT_COLUMNS, 1, PRINT_COLUMNS, document->stream);
    }
    buffer_free(&bytes);
}

/* A variable record follows its descriptor word; one too long for that is in segments. */
static void raw_record(Document *document, const Attributes *attributes, const Record *record)
{
    enum { LONGEST_SEGMENT = MAX_BLKSIZE - DESCRIPTOR_SIZE, MORE_AFTER = 1, MORE_BEFORE = 2 };
    if (recfm_kind(attributes->recfm) != RECFM_V) {
        fwrite_unlocked(record->data, 1, record->length, document->stream);
        return;
    }
    size_t done = 0;
    do {
        size_t length = MIN(record->length - done, LONGEST_SEGMENT);
        uint8_t descriptor[DESCRIPTOR_SIZE] = {0};
        put16(descriptor, length + DESCRIPTOR_SIZE);
        descriptor[2] = (uint8_t)((done > 0 ? MORE_BEFORE : 0) |
                                  (done + length < record->length ? MORE_AFTER : 0));
        fwrite_unlocked(descriptor, 1, sizeof descriptor, document->stream);
        if (length > 0)
            fwrite_unlocked(record->data + done, 1, length, document->stream);
        done += length;
    } while (done < record->length);
}

static const Format raw_format = {.suffix = "raw", .line = raw_line, .record = raw_record};

const Format *format_of(OutputFormat format)
{
    static const Format *const formats[] = {
        [OUTPUT_TEXT] = &text_format, [OUTPUT_ASA] = &asa_format, [OUTPUT_RAW] = &raw_format,
        [OUTPUT_PDF] = &pdf_format,   [OUTPUT_XML] = &xml_format, [OUTPUT_JUNIT] = &junit_format,
    };
    return formats[format];
}
