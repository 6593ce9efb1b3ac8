/* Building a module in memory, and placing a linked one in storage. */
#include "module/module.h"

#include <stdlib.h>
#include <string.h>

void module_free(Module *module)
{
    free(module->symbols.items);
    free(module->text.items);
    free(module->relocations.items);
    free(module->identifications.items);
    buffer_free(&module->bytes);
    buffer_free(&module->source);
    *module = (Module){0};
}

uint16_t module_add_symbol(Module *module, const EsdSymbol *symbol)
{
    *VECTOR_PUSH(&module->symbols) = *symbol;
    return (uint16_t)module->symbols.count;
}

void module_add_text(Module *module, uint16_t section, uint32_t address, const void *bytes,
                     size_t length)
{
    if (length == 0)
        return;
    TextPiece *piece = module->text.count ? &module->text.items[module->text.count - 1] : NULL;
    if (!piece || piece->section != section || piece->segment != module->segment_count ||
        piece->address + piece->length != address) {
        piece = VECTOR_PUSH(&module->text);
        *piece = (TextPiece){.address = address,
                             .section = section,
                             .segment = module->segment_count,
                             .offset = module->bytes.length};
    }
    piece->length += (uint32_t)length;
    buffer_append(&module->bytes, bytes, length);
}

const EsdSymbol *module_symbol(const Module *module, uint32_t esdid)
{
    return esdid >= 1 && esdid <= module->symbols.count ? &module->symbols.items[esdid - 1] : NULL;
}

const EsdSymbol *module_find(const Module *module, const char *name)
{
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        if ((symbol->type == ESD_SECTION || symbol->type == ESD_LABEL) &&
            strcmp(symbol->name, name) == 0)
            return symbol;
    }
    return NULL;
}

void rld_store(const RldItem *item, uint8_t *field, uint32_t value)
{
    for (unsigned i = item->length; i > 0; i--, value >>= 8)
        field[i - 1] = (uint8_t)value;
}

void rld_adjust(const RldItem *item, uint8_t *field, uint32_t amount)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < item->length; i++)
        value = value << 8 | field[i];
    rld_store(item, field, item->negative ? value - amount : value + amount);
}

void module_place(const Module *module, unsigned segment, uint8_t *storage, uint32_t address)
{
    for (size_t i = 0; i < module->text.count; i++) {
        const TextPiece *piece = &module->text.items[i];
        if (piece->segment == segment)
            memcpy(storage + piece->address, module->bytes.data + piece->offset, piece->length);
    }
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        if (item->segment == segment && !item->unresolved && item->type <= RLD_BRANCH)
            rld_adjust(item, storage + item->address, address);
    }
}
