/*
 * Writing load module records. The module is as the binder leaves it: text and relocations in
 * order of segment and address, and every constant within the text.
 *
 * A constant's RLD item must follow the text record that holds its last byte. The last RLD data of
 * one text record shares a record with the control data of the next, if there is room.
 */
#include "module/load.h"

#include "base/bytes.h"
#include "module/layout.h"
#include "text/codepage.h"

enum { CCW_READ_DATA = 0x06, CCW_CHAIN_COMMAND = 0x40, ZAP_DATA = 248 };

typedef struct {
    const Module *module;
    LoadRecords *records;
    size_t block_size;
    size_t piece, piece_done, relocation; /* what comes next */
    size_t text_records;
    uint8_t rld[RECORD_MOST_DATA]; /* not yet written */
    size_t rld_size;
} Writer;

typedef struct {
    uint8_t segment;
    uint32_t address, length;
    const uint8_t *bytes;
    uint8_t control[RECORD_MOST_DATA];
    size_t control_size;
} TextRecord;

static void write_source(Writer *writer)
{
    const Buffer *source = &writer->module->source;
    uint8_t record[SYM_DATA + RECORD_MOST_DATA] = {RECORD_SYM};
    size_t room = RECORD_MOST_DATA - SOURCE_MARK_LENGTH;
    memcpy(record + SYM_DATA, SOURCE_MARK, SOURCE_MARK_LENGTH);
    for (size_t done = 0; done < source->length; done += room) {
        size_t count = MIN(source->length - done, room);
        put16(record + SYM_COUNT, SOURCE_MARK_LENGTH + count);
        memcpy(record + SYM_DATA + SOURCE_MARK_LENGTH, source->data + done, count);
        load_records_add(writer->records, record, SYM_DATA + SOURCE_MARK_LENGTH + count);
    }
}

static void put_cesd_item(uint8_t *item, const EsdSymbol *symbol)
{
    ebcdic_put_name(item, MODULE_NAME_LENGTH, symbol->name);
    item[ESD_ITEM_TYPE] = (uint8_t)(symbol->type | (symbol->overlay_table ? ESD_TYPE_DELETED : 0U));
    put24(item + ESD_ITEM_ADDRESS, symbol->address);
    if (esd_is_reference(symbol->type)) {
        item[ESD_ITEM_CALL] = symbol->never_call ? ESD_NEVER_CALL : 0;
        return;
    }
    item[ESD_ITEM_FLAG] = symbol->type == ESD_PSEUDO ? symbol->alignment : symbol->segment;
    put24(item + ESD_ITEM_LENGTH, symbol->type == ESD_LABEL ? symbol->section : symbol->length);
}

static void write_cesd(Writer *writer)
{
    const Module *module = writer->module;
    for (size_t first = 0, count; first < module->symbols.count; first += count) {
        uint8_t record[CESD_DATA + RECORD_MOST_DATA] = {RECORD_CESD};
        count = MIN(module->symbols.count - first, RECORD_MOST_DATA / ESD_ITEM);
        put16(record + CESD_FIRST, first + 1);
        put16(record + CESD_COUNT, count * ESD_ITEM);
        for (size_t i = 0; i < count; i++)
            put_cesd_item(record + CESD_DATA + i * ESD_ITEM, &module->symbols.items[first + i]);
        load_records_add(writer->records, record, CESD_DATA + count * ESD_ITEM);
    }
}

static void write_idr(Writer *writer, uint8_t kind, Buffer *data, bool last)
{
    for (size_t done = 0, count; done < data->length; done += count) {
        uint8_t record[IDR_DATA + IDR_MOST_DATA] = {RECORD_IDR};
        count = MIN(data->length - done, IDR_MOST_DATA);
        record[IDR_COUNT] = (uint8_t)(IDR_DATA - IDR_COUNT + count);
        record[IDR_KIND] = (uint8_t)(kind | (last && done + count == data->length ? IDR_LAST : 0));
        memcpy(record + IDR_DATA, data->data + done, count);
        load_records_add(writer->records, record, IDR_DATA + count);
    }
    buffer_free(data);
}

static void write_idrs(Writer *writer, uint32_t date)
{
    Buffer zaps = {0}, linker = {0}, translators = {0}, users = {0};
    buffer_fill(&zaps, 0, ZAP_DATA);
    idr_encode_linker(date, &linker);
    idr_encode(writer->module, &translators, &users);
    write_idr(writer, IDR_ZAP, &zaps, false);
    write_idr(writer, IDR_LINKER, &linker, translators.length + users.length == 0);
    write_idr(writer, IDR_TRANSLATOR, &translators, users.length == 0);
    write_idr(writer, IDR_USER, &users, true);
}

static const TextPiece *next_piece(const Writer *writer)
{
    const Module *module = writer->module;
    return writer->piece < module->text.count ? &module->text.items[writer->piece] : NULL;
}

/* Takes as much adjacent text as one record and its control data hold. */
static void take_text(Writer *writer, TextRecord *text)
{
    const TextPiece *piece = next_piece(writer);
    *text = (TextRecord){
        .segment = piece->segment,
        .address = piece->address + (uint32_t)writer->piece_done,
        .bytes = writer->module->bytes.data + piece->offset + writer->piece_done,
    };
    do {
        size_t part = MIN(piece->length - writer->piece_done, writer->block_size - text->length);
        put16(text->control + text->control_size, piece->section);
        put16(text->control + text->control_size + 2, part);
        text->control_size += CONTROL_ITEM;
        text->length += (uint32_t)part;
        writer->piece_done += part;
        if (writer->piece_done == piece->length) {
            writer->piece++;
            writer->piece_done = 0;
        }
        piece = next_piece(writer);
    } while (piece && piece->segment == text->segment &&
             piece->address == text->address + text->length && text->length < writer->block_size &&
             text->control_size < RECORD_MOST_DATA);
}

/* Writes the waiting RLD data, the control data of `text` if there is one, or both. */
static void write_control(Writer *writer, const TextRecord *text, uint8_t flags)
{
    uint8_t record[CONTROL_DATA + RECORD_MOST_DATA] = {flags};
    size_t size = CONTROL_DATA + writer->rld_size;
    if (writer->rld_size) {
        record[0] |= RECORD_HAS_RLD;
        put16(record + CONTROL_RLD_COUNT, writer->rld_size);
        memcpy(record + CONTROL_DATA, writer->rld, writer->rld_size);
        writer->rld_size = 0;
    }
    if (text) {
        record[0] |= RECORD_HAS_CONTROL;
        put16(record + CONTROL_COUNT, text->control_size);
        record[CONTROL_CCW] = CCW_READ_DATA;
        put24(record + CONTROL_TEXT_ADDRESS, text->address);
        record[CONTROL_CCW_FLAGS] = CCW_CHAIN_COMMAND;
        put16(record + CONTROL_TEXT_LENGTH, text->length);
        memcpy(record + size, text->control, text->control_size);
        size += text->control_size;
    }
    load_records_add(writer->records, record, size);
}

static size_t count_relocations(const Writer *writer, const TextRecord *text)
{
    const Module *module = writer->module;
    size_t end = writer->relocation;
    for (; end < module->relocations.count; end++) {
        const RldItem *item = &module->relocations.items[end];
        if (item->segment != text->segment ||
            item->address + item->length > text->address + text->length)
            break;
    }
    return end - writer->relocation;
}

/* Gives the index of the text record. */
static size_t write_text(Writer *writer, const TextRecord *text)
{
    const TextPiece *next = next_piece(writer);
    uint8_t ends = !next                            ? RECORD_ENDS_MODULE | RECORD_ENDS_SEGMENT
                   : next->segment != text->segment ? RECORD_ENDS_SEGMENT
                                                    : 0;
    size_t left = count_relocations(writer, text);
    if (writer->rld_size + text->control_size > RECORD_MOST_DATA)
        write_control(writer, NULL, 0);
    write_control(writer, text, left ? 0 : ends);
    size_t index = writer->records->lengths.count;
    load_records_add(writer->records, text->bytes, text->length);
    writer->text_records++;
    while (left) {
        size_t done = rld_encode(writer->module->relocations.items + writer->relocation, left,
                                 writer->rld, sizeof writer->rld, &writer->rld_size);
        writer->relocation += done;
        left -= done;
        if (left || ends)
            write_control(writer, NULL, left ? 0 : ends);
    }
    return index;
}

void load_write(const Module *module, size_t block_size, uint32_t date, LoadRecords *records,
                ModuleEntry *entry)
{
    Writer writer = {.module = module, .records = records, .block_size = block_size & ~(size_t)7};
    uint8_t notes[MODULE_MOST_SEGMENTS * NOTE_LENGTH] = {0};
    if (!(entry->attributes & MODULE_NOT_EDITABLE)) {
        write_source(&writer);
        write_cesd(&writer);
        write_idrs(&writer, date);
    }
    for (unsigned segment = 0; next_piece(&writer);) {
        TextRecord text;
        take_text(&writer, &text);
        size_t index = write_text(&writer, &text);
        if (segment == 0) {
            entry->text_ttr = (uint32_t)index;
            entry->first_text_length = (uint16_t)text.length;
        }
        /* The root's note is of its text, and any other segment's is of its control record. */
        if (text.segment != segment)
            put24(notes + (text.segment - 1) * NOTE_LENGTH, segment == 0 ? index : index - 1);
        segment = text.segment;
    }
    entry_describe(entry, module, writer.text_records);
    if (entry->notes) {
        entry->note_list_ttr = (uint32_t)records->lengths.count;
        load_records_add(records, notes, entry->notes * (size_t)NOTE_LENGTH);
    }
}
