/*
 * Reading an object deck. Compilers punch ESD, TXT and RLD cards in any order and number their
 * symbols as they please, so cards are only collected, and the module is checked at its END card.
 */
#include "module/deck.h"

#include "base/bytes.h"
#include "module/layout.h"
#include "text/codepage.h"

#include <stdlib.h>

/* Later assemblers have types for sections that start on 16 bytes. */
enum { ESD_TYPE_QUAD_SECTION = 13, ESD_TYPE_QUAD_PRIVATE = 14, ESD_TYPE_QUAD_COMMON = 15 };

static bool esd_type(uint8_t stored, EsdType *type)
{
    switch (stored) {
    case ESD_TYPE_LD:
        *type = ESD_LABEL;
        return true;
    case ESD_TYPE_QUAD_SECTION:
        *type = ESD_SECTION;
        return true;
    case ESD_TYPE_QUAD_PRIVATE:
        *type = ESD_PRIVATE;
        return true;
    case ESD_TYPE_QUAD_COMMON:
        *type = ESD_COMMON;
        return true;
    default:
        *type = (EsdType)stored;
        return stored <= ESD_NULL || stored == ESD_WEAK;
    }
}

static bool read_esd_item(const uint8_t *item, EsdSymbol *symbol, Error *error)
{
    *symbol = (EsdSymbol){0};
    ebcdic_get_name(symbol->name, item, MODULE_NAME_LENGTH);
    if (!esd_type(item[ESD_ITEM_TYPE], &symbol->type))
        return error_set(error, "ESD item %s has the unknown type X'%02X'", symbol->name,
                         item[ESD_ITEM_TYPE]);
    if (symbol->type == ESD_SECTION && !symbol->name[0])
        symbol->type = ESD_PRIVATE;
    if (symbol->type == ESD_LABEL) {
        symbol->address = get24(item + ESD_ITEM_ADDRESS);
        symbol->section = get16(item + ESD_ITEM_OWNER);
    } else if (symbol->type == ESD_PSEUDO) {
        symbol->alignment = item[ESD_ITEM_FLAG] & 7;
        symbol->length = get24(item + ESD_ITEM_LENGTH);
    } else if (esd_is_section(symbol->type)) {
        bool blank = ebcdic_trim(item + ESD_ITEM_LENGTH, ESD_ITEM - ESD_ITEM_LENGTH) == 0;
        symbol->address = get24(item + ESD_ITEM_ADDRESS);
        symbol->length = blank ? 0 : get24(item + ESD_ITEM_LENGTH);
        symbol->modes = item[ESD_ITEM_FLAG] == EBCDIC_BLANK ? 0 : item[ESD_ITEM_FLAG];
    }
    return true;
}

static bool number_symbol(Module *module, size_t esdid, const EsdSymbol *symbol, Error *error)
{
    if (esdid == 0 || esdid > MODULE_MOST_SYMBOLS)
        return error_set(error, "ESD item %s has the impossible ESDID %zu", symbol->name, esdid);
    while (module->symbols.count < esdid)
        module_add_symbol(module, &(EsdSymbol){.type = ESD_NULL});
    if (module->symbols.items[esdid - 1].type != ESD_NULL)
        return error_set(error, "ESDID %zu is defined twice; an END card may be missing", esdid);
    module->symbols.items[esdid - 1] = *symbol;
    return true;
}

static bool read_esd(DeckReader *reader, const uint8_t *card, size_t count, Error *error)
{
    size_t esdid = get16(card + CARD_ESDID);
    if (count > ESD_ITEMS_ON_CARD * ESD_ITEM)
        return error_set(error, "an ESD card cannot hold %zu bytes", count);
    /* A count may leave out the unused end of the last item. */
    for (size_t at = 0; at < count; at += ESD_ITEM) {
        const uint8_t *item = card + CARD_DATA + at;
        EsdSymbol symbol;
        if (!read_esd_item(item, &symbol, error))
            return false;
        if (item[ESD_ITEM_TYPE] == ESD_TYPE_LD)
            *VECTOR_PUSH(&reader->labels) = symbol;
        else if (!number_symbol(&reader->module, esdid++, &symbol, error))
            return false;
    }
    if (reader->module.symbols.count + reader->labels.count > MODULE_MOST_SYMBOLS)
        return error_set(error, "more than %d external symbols", MODULE_MOST_SYMBOLS);
    return true;
}

static bool read_text(DeckReader *reader, const uint8_t *card, size_t count, Error *error)
{
    if (reader->module.bytes.length > MODULE_MOST_TEXT)
        return error_set(error, "more than %d bytes of text", MODULE_MOST_TEXT);
    module_add_text(&reader->module, get16(card + CARD_ESDID), get24(card + CARD_ADDRESS),
                    card + CARD_DATA, count);
    return true;
}

static bool read_rld(DeckReader *reader, const uint8_t *card, size_t count, Error *error)
{
    return rld_decode(&reader->module, card + CARD_DATA, count, error);
}

static bool read_sym(DeckReader *reader, const uint8_t *card, size_t count, Error *error)
{
    (void)error;
    if (memcmp(card + CARD_MARK, SOURCE_MARK, SOURCE_MARK_LENGTH) == 0)
        buffer_append(&reader->module.source, card + CARD_DATA, count);
    return true;
}

/* A section punched before its length was known gets it from the END card, or from its text. */
static void settle_lengths(Module *module, const uint8_t *card)
{
    bool *open = xcalloc(module->symbols.count + 1, sizeof *open);
    uint32_t length = card[END_LENGTH] == 0 ? get32(card + END_LENGTH) : 0;
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        open[i + 1] = symbol->length == 0 && esd_is_section(symbol->type);
    }
    for (size_t i = 0; i < module->text.count; i++) {
        const TextPiece *piece = &module->text.items[i];
        if (!module_symbol(module, piece->section) || !open[piece->section])
            continue;
        EsdSymbol *section = &module->symbols.items[piece->section - 1];
        if (section->length == 0) {
            section->length = length;
            length = 0;
        }
        if (piece->address >= section->address)
            section->length =
                MAX(section->length, piece->address + piece->length - section->address);
    }
    for (size_t i = 0; i < module->symbols.count && length; i++)
        if (open[i + 1] && module->symbols.items[i].length == 0) {
            module->symbols.items[i].length = length;
            length = 0;
        }
    free(open);
}

static bool check_within(const Module *module, const char *what, uint16_t esdid, uint32_t address,
                         uint32_t length, Error *error)
{
    const EsdSymbol *section = module_symbol(module, esdid);
    if (!section || !esd_is_section(section->type))
        return error_set(error, "%s at %06X is in ESDID %u, which is not a section", what, address,
                         esdid);
    /* The padding up to the next section is this one's to use. */
    if (address < section->address ||
        address + length > section->address + doubleword_up(section->length))
        return error_set(error, "%s at %06X lies outside section %s, which is %X bytes at %06X",
                         what, address, section->name, section->length, section->address);
    return true;
}

static bool check_module(const Module *module, Error *error)
{
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *label = &module->symbols.items[i];
        const EsdSymbol *section = module_symbol(module, label->section);
        if (label->type == ESD_LABEL && (!section || !esd_is_section(section->type)))
            return error_set(error, "entry name %s is in ESDID %u, which is not a section",
                             label->name, label->section);
    }
    for (size_t i = 0; i < module->text.count; i++) {
        const TextPiece *piece = &module->text.items[i];
        if (!check_within(module, "text", piece->section, piece->address, piece->length, error))
            return false;
    }
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        const EsdSymbol *target = module_symbol(module, item->target);
        if (!check_within(module, "an address constant", item->section, item->address, item->length,
                          error))
            return false;
        if (item->type != RLD_PSEUDO_LENGTH && (!target || target->type == ESD_NULL))
            return error_set(error, "the constant at %06X refers to ESDID %u, which is not defined",
                             item->address, item->target);
    }
    return true;
}

static bool read_entry_point(Module *module, const uint8_t *card, Error *error)
{
    uint16_t esdid = get16(card + CARD_ESDID);
    if (esdid == 0 || esdid == BLANK_HALFWORD) {
        ebcdic_get_name(module->entry_name, card + END_NAME, MODULE_NAME_LENGTH);
        return true;
    }
    const EsdSymbol *symbol = module_symbol(module, esdid);
    if (!symbol || symbol->type == ESD_NULL || symbol->type == ESD_PSEUDO)
        return error_set(error, "the entry point is in ESDID %u, which is not defined", esdid);
    module->entry_section = esdid;
    module->entry = get24(card + CARD_ADDRESS);
    return true;
}

static bool read_end(DeckReader *reader, const uint8_t *card, Error *error)
{
    Module *module = &reader->module;
    if (!read_entry_point(module, card, error))
        return false;
    unsigned products = card[END_IDR_COUNT] - (unsigned)EBCDIC_ZERO;
    for (size_t i = 0; products <= END_MOST_IDRS && i < products; i++) {
        Identification *idr = VECTOR_PUSH(&module->identifications);
        idr->length = IDR_TRANSLATOR_LENGTH;
        memcpy(idr->text, card + END_IDR + i * IDR_TRANSLATOR_LENGTH, IDR_TRANSLATOR_LENGTH);
    }
    for (size_t i = 0; i < reader->labels.count; i++)
        module_add_symbol(module, &reader->labels.items[i]);
    settle_lengths(module, card);
    return check_module(module, error);
}

static const struct {
    const char *kind;
    bool (*read)(DeckReader *reader, const uint8_t *card, size_t count, Error *error);
} card_kinds[] = {{"TXT", read_text}, {"SYM", read_sym}, {"RLD", read_rld}, {"ESD", read_esd}};

static bool read_card(DeckReader *reader, const uint8_t *card, bool *ended, Error *error)
{
    char kind[CARD_KIND_LENGTH + 1];
    ebcdic_get_name(kind, card + CARD_KIND, CARD_KIND_LENGTH);
    if (card[0] != CARD_FLAG)
        return error_set(error, "not an object card: it starts with X'%02X'", card[0]);
    *ended = strcmp(kind, "END") == 0;
    if (*ended)
        return read_end(reader, card, error);
    for (size_t i = 0; i < COUNT_OF(card_kinds); i++) {
        if (strcmp(kind, card_kinds[i].kind) != 0)
            continue;
        size_t count = get16(card + CARD_COUNT);
        if (count > DECK_CARD - CARD_DATA)
            return error_set(error, "a %s card cannot hold %zu bytes", kind, count);
        return card_kinds[i].read(reader, card, count, error);
    }
    return error_set(error, "X'%06X' is not ESD, TXT, RLD, SYM or END", get24(card + CARD_KIND));
}

bool deck_is_card(const uint8_t *card, size_t length)
{
    return length > 0 && card[0] == CARD_FLAG;
}

bool deck_read_card(DeckReader *reader, const uint8_t card[DECK_CARD], Module *module, bool *ended,
                    Error *error)
{
    *ended = false;
    reader->cards++;
    if (!read_card(reader, card, ended, error)) {
        *ended = false;
        return false;
    }
    if (*ended) {
        *module = reader->module;
        reader->module = (Module){0};
        reader->labels.count = reader->cards = 0;
    }
    return true;
}

void deck_reader_free(DeckReader *reader)
{
    module_free(&reader->module);
    free(reader->labels.items);
    *reader = (DeckReader){0};
}
