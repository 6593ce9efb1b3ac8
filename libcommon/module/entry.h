/* The user data of a load module's directory entry, which BLDL returns and STOW takes. */
#ifndef MODULE_ENTRY_H
#define MODULE_ENTRY_H

#include "module/module.h"

/* The two attribute bytes, as one number. */
enum {
    MODULE_REENTERABLE = 0x8000,
    MODULE_REUSABLE = 0x4000,
    MODULE_OVERLAY = 0x2000,
    MODULE_TEST = 0x1000,
    MODULE_ONLY_LOADABLE = 0x0800,
    MODULE_SCATTER = 0x0400,
    MODULE_EXECUTABLE = 0x0200,
    MODULE_ONE_BLOCK = 0x0100,
    MODULE_NOT_DOWNWARD = 0x0080,
    MODULE_ORIGIN_ZERO = 0x0040,
    MODULE_ENTRY_ZERO = 0x0020,
    MODULE_NO_RLD = 0x0010,
    MODULE_NOT_EDITABLE = 0x0008,
    MODULE_HAS_SYM = 0x0004,
    MODULE_LEVEL_F = 0x0002,
    MODULE_REFRESHABLE = 0x0001,
};

enum { MODULE_ENTRY_MOST_BYTES = 62 };

typedef struct {
    uint32_t text_ttr;      /* of the first text record */
    uint32_t note_list_ttr; /* of an overlay program's note list, or a scatter table; else 0 */
    uint8_t notes;          /* how many TTRs the note list holds */
    uint16_t attributes;
    uint32_t length, entry;
    uint16_t first_text_length;
    bool page_aligned;
    uint8_t modes; /* AMODE and RMODE, kept for later systems */

    /* Of an alias. Old linkage editors recorded these only for a reusable module. */
    char member[MODULE_NAME_LENGTH + 1];
    uint32_t member_entry;

    bool has_ssi;
    uint32_t ssi;          /* system status information: four bytes for the user */
    uint8_t authorization; /* the APF code */
} ModuleEntry;

/* `alias` is the entry's alias bit. Fails if the data is too short to be a load module's. */
bool module_entry_decode(ModuleEntry *entry, const uint8_t *data, size_t size, bool alias,
                         Error *error);
/* Gives the size, which is even. An entry with a `member` is an alias's. */
size_t module_entry_encode(const ModuleEntry *entry, uint8_t data[MODULE_ENTRY_MOST_BYTES]);
/* How many of the user data's first words hold TTRs, for the entry's indicator byte. */
unsigned module_entry_ttr_count(const ModuleEntry *entry);

#endif
