/*
 * Reading load module records. This is no stricter than program fetch, which never looks at an
 * ESDID: a module that was made not editable has no CESD at all. The binder checks the rest.
 */
#include "module/load.h"

#include "base/bytes.h"
#include "module/layout.h"
#include "text/codepage.h"

#include <stdlib.h>

enum { RDW_LENGTH = 4 };

typedef struct {
    Module *module;
    const uint8_t *control; /* announces the next record as text; else NULL */
    bool segment_ended, ended;
    size_t first_text, first_text_length, text_records, last; /* indexes of records */
    Buffer translators, users;
} Reader;

void load_records_add(LoadRecords *records, const void *record, size_t length)
{
    buffer_append(&records->bytes, record, length);
    *VECTOR_PUSH(&records->lengths) = (uint32_t)length;
}

void load_records_free(LoadRecords *records)
{
    buffer_free(&records->bytes);
    free(records->lengths.items);
    *records = (LoadRecords){0};
}

static bool is_control_record(uint8_t kind)
{
    return kind < RECORD_SCATTER && kind & (RECORD_HAS_CONTROL | RECORD_HAS_RLD);
}

/* The length that a record other than text claims, which may exceed `size`. 0 if it is unknown. */
static size_t stated_length(const uint8_t *record, size_t size)
{
    uint8_t header[CONTROL_DATA] = {0};
    if (size == 0)
        return 0;
    memcpy(header, record, MIN(size, sizeof header));
    if (is_control_record(header[0]))
        return CONTROL_DATA +
               (header[0] & RECORD_HAS_CONTROL ? get16(header + CONTROL_COUNT) : 0U) +
               (header[0] & RECORD_HAS_RLD ? get16(header + CONTROL_RLD_COUNT) : 0U);
    switch (header[0]) {
    case RECORD_IDR:
        return MAX(IDR_COUNT + (size_t)header[IDR_COUNT], IDR_DATA);
    case RECORD_SYM:
    case RECORD_SCATTER:
        return SYM_DATA + (size_t)get16(header + SYM_COUNT);
    case RECORD_CESD:
    case RECORD_CESD | RECORD_ENDS_MODULE: /* the last of the CESD, from some editors */
        return CESD_DATA + (size_t)get16(header + CESD_COUNT);
    default:
        return 0;
    }
}

static bool starts_module(const uint8_t *bytes, size_t size)
{
    if (size < CONTROL_DATA)
        return false;
    size_t length = stated_length(bytes, size);
    if (length == 0 || length > CONTROL_DATA + RECORD_MOST_DATA)
        return false;
    if (is_control_record(bytes[0]))
        return bytes[0] & RECORD_HAS_CONTROL && !(bytes[0] & RECORD_HAS_RLD) && bytes[1] == 0;
    if (bytes[0] & RECORD_CESD)
        return get16(bytes + CESD_FIRST) == 1 && (length - CESD_DATA) % ESD_ITEM == 0;
    return bytes[0] == RECORD_SYM && (bytes[1] & ~0x80) == 0;
}

static bool has_rdws(const uint8_t *bytes, size_t size)
{
    return size > RDW_LENGTH && get16(bytes + 2) == 0 &&
           starts_module(bytes + RDW_LENGTH, size - RDW_LENGTH) &&
           get16(bytes) >= RDW_LENGTH + stated_length(bytes + RDW_LENGTH, size - RDW_LENGTH);
}

bool load_is_module(const uint8_t *bytes, size_t size)
{
    return has_rdws(bytes, size) || starts_module(bytes, size);
}

static bool split_at_rdws(LoadRecords *records, const uint8_t *bytes, size_t size, Error *error)
{
    for (size_t at = 0, length; at < size; at += length) {
        length = size - at >= RDW_LENGTH ? get16(bytes + at) : 0;
        if (length <= RDW_LENGTH || length > size - at)
            return error_set(error, "the load module is cut short or damaged at byte %zu", at);
        load_records_add(records, bytes + at + RDW_LENGTH, length - RDW_LENGTH);
    }
    return true;
}

bool load_split(LoadRecords *records, const uint8_t *bytes, size_t size, Error *error)
{
    if (has_rdws(bytes, size))
        return split_at_rdws(records, bytes, size, error);
    size_t at = 0, segments = 0;
    for (uint8_t flags = 0; !(flags & RECORD_ENDS_MODULE);) {
        const uint8_t *record = bytes + at;
        size_t length = stated_length(record, size - at), text = 0;
        if (length == 0 && at < size)
            return error_set(error, "X'%02X' at byte %zu starts no load module record", *record,
                             at);
        flags = length && is_control_record(*record) ? *record : 0;
        if (flags & RECORD_HAS_CONTROL && length <= size - at)
            text = get16(record + CONTROL_TEXT_LENGTH);
        if (length == 0 || length + text > size - at)
            return error_set(error, "the load module is cut short at byte %zu", size);
        load_records_add(records, record, length);
        if (flags & RECORD_HAS_CONTROL)
            load_records_add(records, record + length, text);
        segments += (flags & RECORD_ENDS_SEGMENT) != 0;
        at += length + text;
    }
    if (segments > 1 && at < size)
        load_records_add(records, bytes + at, MIN(size - at, MODULE_MOST_SEGMENTS * NOTE_LENGTH));
    return true;
}

static EsdSymbol cesd_symbol(const uint8_t *item)
{
    EsdSymbol symbol = {.type = (EsdType)(item[ESD_ITEM_TYPE] & ESD_TYPE_MASK)};
    ebcdic_get_name(symbol.name, item, MODULE_NAME_LENGTH);
    if ((item[ESD_ITEM_TYPE] & ESD_TYPE_MASK) == ESD_TYPE_LD)
        symbol.type = ESD_LABEL;
    if (esd_is_reference(symbol.type)) {
        symbol.never_call = item[ESD_ITEM_CALL] == ESD_NEVER_CALL;
        return symbol;
    }
    symbol.address = get24(item + ESD_ITEM_ADDRESS);
    if (symbol.type == ESD_LABEL) {
        symbol.segment = item[ESD_ITEM_FLAG];
        symbol.section = get16(item + ESD_ITEM_OWNER);
    } else if (symbol.type == ESD_PSEUDO) {
        symbol.alignment = item[ESD_ITEM_FLAG] & 7;
        symbol.length = get24(item + ESD_ITEM_LENGTH);
    } else if (esd_is_section(symbol.type)) {
        symbol.segment = item[ESD_ITEM_FLAG];
        symbol.length = get24(item + ESD_ITEM_LENGTH);
        symbol.overlay_table = symbol.type == ESD_PRIVATE && item[ESD_ITEM_TYPE] & ESD_TYPE_DELETED;
    } else {
        symbol = (EsdSymbol){.type = ESD_NULL};
    }
    return symbol;
}

static bool read_cesd(Module *module, const uint8_t *record, Error *error)
{
    size_t first = get16(record + CESD_FIRST), count = get16(record + CESD_COUNT) / ESD_ITEM;
    if (first == 0 || first - 1 + count > MODULE_MOST_SYMBOLS)
        return error_set(error, "a CESD record starts at the impossible ESDID %zu", first);
    while (module->symbols.count < first - 1 + count)
        module_add_symbol(module, &(EsdSymbol){.type = ESD_NULL});
    for (size_t i = 0; i < count; i++)
        module->symbols.items[first - 1 + i] = cesd_symbol(record + CESD_DATA + i * ESD_ITEM);
    return true;
}

/* A segment with no text has no records, so the CESD is believed before the count of ends. */
static bool start_segment(Reader *reader, uint16_t esdid, Error *error)
{
    Module *module = reader->module;
    const EsdSymbol *section = module_symbol(module, esdid);
    if (module->segment_count == MODULE_MOST_SEGMENTS)
        return error_set(error, "more than %d segments", MODULE_MOST_SEGMENTS);
    module->segment_count++;
    if (section && section->segment > module->segment_count)
        module->segment_count = section->segment;
    reader->segment_ended = false;
    return true;
}

static bool read_text(Reader *reader, const uint8_t *text, size_t size, Error *error)
{
    const uint8_t *control = reader->control;
    const uint8_t *item = control + CONTROL_DATA +
                          (control[0] & RECORD_HAS_RLD ? get16(control + CONTROL_RLD_COUNT) : 0);
    size_t items = get16(control + CONTROL_COUNT) / CONTROL_ITEM;
    uint32_t address = get24(control + CONTROL_TEXT_ADDRESS);
    uint32_t length = get16(control + CONTROL_TEXT_LENGTH);
    if (size < length)
        return error_set(error, "%u bytes of text were announced, and %zu follow", length, size);
    if (reader->module->bytes.length > MODULE_MOST_TEXT)
        return error_set(error, "more than %d bytes of text", MODULE_MOST_TEXT);
    if (reader->segment_ended && !start_segment(reader, items ? get16(item) : 0, error))
        return false;
    for (uint32_t done = 0, part; done < length; done += part, item += CONTROL_ITEM, items--) {
        part = items > 1 ? MIN(get16(item + 2), length - done) : length - done;
        module_add_text(reader->module, items ? get16(item) : 0, address + done, text + done, part);
    }
    reader->control = NULL;
    reader->segment_ended = control[0] & RECORD_ENDS_SEGMENT;
    reader->ended = control[0] & RECORD_ENDS_MODULE;
    return true;
}

static bool read_control(Reader *reader, const uint8_t *record, Error *error)
{
    if (record[0] & RECORD_HAS_RLD && !rld_decode(reader->module, record + CONTROL_DATA,
                                                  get16(record + CONTROL_RLD_COUNT), error))
        return false;
    if (record[0] & RECORD_HAS_CONTROL) {
        reader->control = record;
    } else {
        reader->segment_ended = record[0] & RECORD_ENDS_SEGMENT;
        reader->ended = record[0] & RECORD_ENDS_MODULE;
    }
    return true;
}

static bool read_record(Reader *reader, const uint8_t *record, size_t size, Error *error)
{
    size_t length = stated_length(record, size);
    if (length == 0)
        return error_set(error, "X'%02X' starts no load module record", size ? record[0] : 0);
    if (length > size)
        return error_set(error, "it claims %zu bytes and has %zu", length, size);
    if (is_control_record(record[0]))
        return read_control(reader, record, error);
    if (record[0] & RECORD_CESD)
        return read_cesd(reader->module, record, error);
    if (record[0] == RECORD_IDR && record[IDR_KIND] & (IDR_TRANSLATOR | IDR_USER))
        buffer_append(record[IDR_KIND] & IDR_USER ? &reader->users : &reader->translators,
                      record + IDR_DATA, length - IDR_DATA);
    size_t marked = SYM_DATA + SOURCE_MARK_LENGTH;
    if (record[0] == RECORD_SYM && length > marked &&
        memcmp(record + SYM_DATA, SOURCE_MARK, SOURCE_MARK_LENGTH) == 0)
        buffer_append(&reader->module->source, record + marked, length - marked);
    return true;
}

static bool read_records(Reader *reader, const LoadRecords *records, Error *error)
{
    const uint8_t *record = records->bytes.data;
    for (size_t i = 0; i < records->lengths.count && !reader->ended; i++) {
        size_t size = records->lengths.items[i];
        if (reader->control && reader->text_records++ == 0) {
            reader->first_text = i;
            reader->first_text_length = size;
        }
        if (!(reader->control ? read_text : read_record)(reader, record, size, error))
            return error_prefix(error, "damaged load module: record %zu", i + 1);
        reader->last = i;
        record += size;
    }
    if (!reader->ended)
        return error_set(error, "the load module is cut short: none of its %zu records is the last",
                         records->lengths.count);
    return true;
}

static uint32_t measure(const Module *module)
{
    uint32_t end = 0;
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        if (esd_is_section(symbol->type))
            end = MAX(end, symbol->address + symbol->length);
    }
    for (size_t i = 0; i < module->text.count; i++)
        end = MAX(end, module->text.items[i].address + module->text.items[i].length);
    return end;
}

static bool check_bounds(const Module *module, Error *error)
{
    if (module->length >= MODULE_ADDRESS_LIMIT)
        return error_set(error, "it is longer than 16 MB");
    if (module->entry >= module->length)
        return error_set(error, "the entry point %06X is outside it", module->entry);
    for (size_t i = 0; i < module->text.count; i++) {
        const TextPiece *piece = &module->text.items[i];
        if (piece->address + piece->length > module->length)
            return error_set(error, "the text at %06X is outside it", piece->address);
    }
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        if (item->address + item->length > module->length)
            return error_set(error, "the address constant at %06X is outside it", item->address);
    }
    return true;
}

static bool read_module(Reader *reader, const LoadRecords *records, const ModuleEntry *entry,
                        Error *error)
{
    Module *module = reader->module;
    *module = (Module){.linked = true, .segment_count = MODULE_ROOT_SEGMENT};
    bool read = read_records(reader, records, error);
    idr_decode_translators(module, reader->translators.data, reader->translators.length);
    idr_decode_users(module, reader->users.data, reader->users.length);
    buffer_free(&reader->translators);
    buffer_free(&reader->users);
    if (!read)
        return false;
    module->length = doubleword_up(entry ? entry->length : measure(module));
    module->entry = entry ? entry->entry : 0;
    if (!check_bounds(module, error))
        return error_prefix(error, "damaged load module of X'%X' bytes", module->length);
    /* Later editors keep AMODE and RMODE where the segment number was. */
    for (size_t i = 0; module->segment_count == 1 && i < module->symbols.count; i++)
        module->symbols.items[i].segment = MODULE_ROOT_SEGMENT;
    return true;
}

bool load_read(Module *module, const LoadRecords *records, const ModuleEntry *entry, Error *error)
{
    return read_module(&(Reader){.module = module}, records, entry, error);
}

static uint32_t likely_entry(const Module *module, const char *name)
{
    const char *names[] = {"@@CRT0", "IHENTRY", "PLISTART", "CEESTART", name};
    for (size_t i = 0; i < COUNT_OF(names) && names[i]; i++) {
        const EsdSymbol *symbol = module_find(module, names[i]);
        if (symbol && symbol->address < module->length)
            return symbol->address;
    }
    const EsdSymbol *segtab = NULL;
    for (size_t i = 0; i < module->symbols.count; i++)
        if (module->symbols.items[i].overlay_table && module->symbols.items[i].address == 0)
            segtab = &module->symbols.items[i];
    return segtab && doubleword_up(segtab->length) < module->length ? doubleword_up(segtab->length)
                                                                    : 0;
}

bool load_deduce_entry(ModuleEntry *entry, const LoadRecords *records, const char *name,
                       LoadTtr *ttr, void *context, Error *error)
{
    Module module;
    Reader reader = {.module = &module};
    bool read = read_module(&reader, records, NULL, error);
    if (read) {
        module.entry = likely_entry(&module, name);
        *entry = (ModuleEntry){
            .attributes = MODULE_EXECUTABLE | MODULE_NOT_DOWNWARD,
            .text_ttr = ttr ? ttr(context, reader.first_text) : (uint32_t)reader.first_text,
            .first_text_length = (uint16_t)reader.first_text_length,
        };
        entry_describe(entry, &module, reader.text_records);
        if (entry->notes && reader.last + 1 < records->lengths.count)
            entry->note_list_ttr = ttr ? ttr(context, reader.last + 1) : (uint32_t)reader.last + 1;
    }
    module_free(&module);
    return read;
}
