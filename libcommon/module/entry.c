/* A load module's directory entry: a basic section, then those that its flags call for. */
#include "module/entry.h"

#include "base/bytes.h"
#include "module/layout.h"
#include "text/codepage.h"

enum {
    PDS2TTRT = 0,
    PDS2TTRN = 4,
    PDS2NL = 7,
    PDS2ATR = 8,
    PDS2STOR = 10,
    PDS2FTBL = 13,
    PDS2EPA = 15,
    PDS2FTB1 = 18,
    PDS2FTB2 = 19,
    BASIC_SECTION = 21,
    SCATTER_SECTION = 8,
    ALIAS_NAME = 3,
    ALIAS_SECTION = 11,
    SSI_SECTION = 4,
    APF_SECTION = 2,
};

/* In PDS2FTB1. Without the first, the field is an OS/360 editor's text origin. */
enum { PDSAOSLE = 0x80, PDS2PAGA = 0x20, PDS2SSI = 0x10, PDSAPFLG = 0x08 };

static size_t halfword_up(size_t size)
{
    return size + size % 2;
}

bool module_entry_decode(ModuleEntry *entry, const uint8_t *data, size_t size, bool alias,
                         Error *error)
{
    if (size < BASIC_SECTION)
        return error_set(error, "not a load module: its directory entry has %zu bytes of user data",
                         size);
    uint8_t flags = data[PDS2FTB1] & PDSAOSLE ? data[PDS2FTB1] : 0;
    *entry = (ModuleEntry){
        .text_ttr = get24(data + PDS2TTRT),
        .note_list_ttr = get24(data + PDS2TTRN),
        .notes = data[PDS2NL],
        .attributes = get16(data + PDS2ATR),
        .length = get24(data + PDS2STOR),
        .first_text_length = get16(data + PDS2FTBL),
        .entry = get24(data + PDS2EPA),
        .page_aligned = flags & PDS2PAGA,
        .modes = flags ? data[PDS2FTB2] : 0,
    };
    size_t at = BASIC_SECTION + (entry->attributes & MODULE_SCATTER ? SCATTER_SECTION : 0U);
    if (alias && at + ALIAS_SECTION <= size) {
        entry->member_entry = get24(data + at);
        ebcdic_get_name(entry->member, data + at + ALIAS_NAME, MODULE_NAME_LENGTH);
        at += ALIAS_SECTION;
    }
    if ((!flags || flags & PDS2SSI) && halfword_up(at) + SSI_SECTION <= size) {
        entry->has_ssi = true;
        entry->ssi = get32(data + halfword_up(at));
        at = halfword_up(at) + SSI_SECTION;
    }
    if (flags & PDSAPFLG && at + APF_SECTION <= size)
        entry->authorization = data[at + 1];
    return true;
}

size_t module_entry_encode(const ModuleEntry *entry, uint8_t data[MODULE_ENTRY_MOST_BYTES])
{
    memset(data, 0, MODULE_ENTRY_MOST_BYTES);
    put24(data + PDS2TTRT, entry->text_ttr);
    put24(data + PDS2TTRN, entry->note_list_ttr);
    data[PDS2NL] = entry->notes;
    put16(data + PDS2ATR, entry->attributes);
    put24(data + PDS2STOR, entry->length);
    put16(data + PDS2FTBL, entry->first_text_length);
    put24(data + PDS2EPA, entry->entry);
    data[PDS2FTB1] = (uint8_t)(PDSAOSLE | PDSAPFLG | (entry->page_aligned ? PDS2PAGA : 0) |
                               (entry->has_ssi ? PDS2SSI : 0));
    data[PDS2FTB2] = entry->modes;
    size_t at = BASIC_SECTION + (entry->attributes & MODULE_SCATTER ? SCATTER_SECTION : 0U);
    if (entry->member[0]) {
        put24(data + at, entry->member_entry);
        ebcdic_put_name(data + at + ALIAS_NAME, MODULE_NAME_LENGTH, entry->member);
        at += ALIAS_SECTION;
    }
    if (entry->has_ssi) {
        put32(data + halfword_up(at), entry->ssi);
        at = halfword_up(at) + SSI_SECTION;
    }
    data[at] = APF_SECTION - 1;
    data[at + 1] = entry->authorization;
    return halfword_up(at + APF_SECTION);
}

unsigned module_entry_ttr_count(const ModuleEntry *entry)
{
    return entry->attributes & (MODULE_OVERLAY | MODULE_SCATTER) ? 2 : 1;
}

void entry_describe(ModuleEntry *entry, const Module *module, size_t text_records)
{
    entry->length = module->length;
    entry->entry = module->entry;
    entry->attributes |= MODULE_ORIGIN_ZERO | MODULE_LEVEL_F;
    if (module->entry == 0)
        entry->attributes |= MODULE_ENTRY_ZERO;
    if (module->relocations.count == 0)
        entry->attributes |= MODULE_NO_RLD | (text_records == 1 ? MODULE_ONE_BLOCK : 0);
    if (module->segment_count > 1) {
        entry->attributes |= MODULE_OVERLAY;
        entry->notes = module->segment_count;
    }
}
