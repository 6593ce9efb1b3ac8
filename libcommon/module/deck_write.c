/* Punching an object deck. */
#include "module/deck.h"

#include "base/bytes.h"
#include "module/layout.h"
#include "text/codepage.h"

typedef struct {
    const Module *module;
    Buffer *cards;
    size_t esd_items; /* on the last card */
} Punch;

static uint8_t *new_card(Punch *punch, const char *kind)
{
    uint8_t *card = buffer_fill(punch->cards, EBCDIC_BLANK, DECK_CARD);
    card[0] = CARD_FLAG;
    ebcdic_put_name(card + CARD_KIND, CARD_KIND_LENGTH, kind);
    return card;
}

static void put_esd_item(uint8_t *item, const EsdSymbol *symbol)
{
    ebcdic_put_name(item, MODULE_NAME_LENGTH, symbol->name);
    item[ESD_ITEM_TYPE] = (uint8_t)(symbol->type == ESD_LABEL ? ESD_TYPE_LD : symbol->type);
    put24(item + ESD_ITEM_ADDRESS, symbol->address);
    if (symbol->type == ESD_LABEL) {
        put24(item + ESD_ITEM_LENGTH, symbol->section);
    } else if (!esd_is_reference(symbol->type)) {
        put24(item + ESD_ITEM_LENGTH, symbol->length);
        if (symbol->type == ESD_PSEUDO)
            item[ESD_ITEM_FLAG] = symbol->alignment;
        else if (symbol->modes)
            item[ESD_ITEM_FLAG] = symbol->modes;
    }
}

/* The card's ESDID is that of its first item that has one. A label's is 0. */
static void punch_symbol(Punch *punch, const EsdSymbol *symbol, size_t esdid)
{
    if (punch->esd_items % ESD_ITEMS_ON_CARD == 0) {
        new_card(punch, "ESD");
        punch->esd_items = 0;
    }
    uint8_t *card = punch->cards->data + punch->cards->length - DECK_CARD;
    put_esd_item(card + CARD_DATA + punch->esd_items * ESD_ITEM, symbol);
    put16(card + CARD_COUNT, ++punch->esd_items * ESD_ITEM);
    if (esdid && get16(card + CARD_ESDID) == BLANK_HALFWORD)
        put16(card + CARD_ESDID, esdid);
}

static void punch_symbols(Punch *punch)
{
    const Module *module = punch->module;
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        punch_symbol(punch, symbol, symbol->type == ESD_LABEL ? 0 : i + 1);
    }
}

static void punch_text(Punch *punch, const TextPiece *piece)
{
    for (size_t done = 0; done < piece->length; done += CARD_MOST_DATA) {
        size_t count = MIN(piece->length - done, CARD_MOST_DATA);
        uint8_t *card = new_card(punch, "TXT");
        put24(card + CARD_ADDRESS, piece->address + done);
        put16(card + CARD_COUNT, count);
        put16(card + CARD_ESDID, piece->section);
        memcpy(card + CARD_DATA, punch->module->bytes.data + piece->offset + done, count);
    }
}

static void punch_relocations(Punch *punch)
{
    const RldItem *items = punch->module->relocations.items;
    size_t count = punch->module->relocations.count;
    for (size_t done = 0, size; done < count;) {
        uint8_t *card = new_card(punch, "RLD");
        done += rld_encode(items + done, count - done, card + CARD_DATA, CARD_MOST_DATA, &size);
        put16(card + CARD_COUNT, size);
    }
}

static void punch_source(Punch *punch)
{
    const Buffer *source = &punch->module->source;
    for (size_t done = 0; done < source->length; done += CARD_MOST_DATA) {
        size_t count = MIN(source->length - done, CARD_MOST_DATA);
        uint8_t *card = new_card(punch, "SYM");
        memcpy(card + CARD_MARK, SOURCE_MARK, SOURCE_MARK_LENGTH);
        put16(card + CARD_COUNT, count);
        memcpy(card + CARD_DATA, source->data + done, count);
    }
}

static void punch_end(Punch *punch)
{
    const Module *module = punch->module;
    uint8_t *card = new_card(punch, "END");
    if (module->entry_section) {
        put24(card + CARD_ADDRESS, module->entry);
        put16(card + CARD_ESDID, module->entry_section);
    } else {
        ebcdic_put_name(card + END_NAME, MODULE_NAME_LENGTH, module->entry_name);
    }
    for (size_t i = 0; i < MIN(module->identifications.count, END_MOST_IDRS); i++) {
        card[END_IDR_COUNT] = (uint8_t)(EBCDIC_ZERO + i + 1);
        memcpy(card + END_IDR + i * IDR_TRANSLATOR_LENGTH, module->identifications.items[i].text,
               IDR_TRANSLATOR_LENGTH);
    }
}

static void number_cards(uint8_t *cards, size_t count, const char *name)
{
    size_t width = DECK_CARD - CARD_SEQUENCE, named = MIN(strlen(name), width);
    for (size_t i = 0; i < count; i++) {
        uint8_t *field = cards + i * DECK_CARD + CARD_SEQUENCE;
        ebcdic_put_name(field, named, name);
        for (size_t column = width, number = i + 1; column > named; column--, number /= 10)
            field[column - 1] = (uint8_t)(EBCDIC_ZERO + number % 10);
    }
}

void deck_write(const Module *module, const char *name, Buffer *cards)
{
    Punch punch = {.module = module, .cards = cards};
    size_t start = cards->length;
    punch_symbols(&punch);
    for (size_t i = 0; i < module->text.count; i++)
        punch_text(&punch, &module->text.items[i]);
    punch_relocations(&punch);
    punch_source(&punch);
    punch_end(&punch);
    number_cards(cards->data + start, (cards->length - start) / DECK_CARD, name);
}
