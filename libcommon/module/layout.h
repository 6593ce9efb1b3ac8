/* The stored layouts that the readers and writers of this directory share. */
#ifndef MODULE_LAYOUT_H
#define MODULE_LAYOUT_H

#include "module/entry.h"
#include "module/module.h"

/* Columns of a card, counted from 0. */
enum {
    CARD_FLAG = 0x02,
    CARD_KIND = 1,
    CARD_KIND_LENGTH = 3,
    CARD_MARK = 4,
    CARD_ADDRESS = 5,
    CARD_COUNT = 10,
    CARD_ESDID = 14,
    CARD_DATA = 16,
    CARD_MOST_DATA = 56,
    CARD_SEQUENCE = 72,
    END_NAME = 16,
    END_LENGTH = 28,
    END_IDR_COUNT = 32,
    END_IDR = 33,
    END_MOST_IDRS = 2,
    BLANK_HALFWORD = 0x4040,
};

/* Tells our SYM cards and records from TESTRAN's: "B370" in EBCDIC. */
#define SOURCE_MARK "\xC2\xF3\xF7\xF0"
enum { SOURCE_MARK_LENGTH = 4 };

/* An ESD item, on a card or in a CESD record. */
enum {
    ESD_ITEM = 16,
    ESD_ITEM_TYPE = 8,
    ESD_ITEM_ADDRESS = 9,
    ESD_ITEM_FLAG = 12, /* alignment, modes or segment */
    ESD_ITEM_LENGTH = 13,
    ESD_ITEM_OWNER = 14,
    ESD_ITEM_CALL = 15,
    ESD_ITEMS_ON_CARD = 3,
    ESD_TYPE_MASK = 0x0F,
    ESD_TYPE_LD = 1,
    ESD_TYPE_DELETED = 0x10,
    ESD_NEVER_CALL = 0x06,
};

/* An RLD item is two pointers, a flag and an address. It may share the last item's pointers. */
enum {
    RLD_POINTERS = 4,
    RLD_FLAG_AND_ADDRESS = 4,
    RLD_UNRESOLVED = 0x80,
    RLD_TYPE_SHIFT = 4,
    RLD_LENGTH_SHIFT = 2,
    RLD_NEGATIVE = 0x02,
    RLD_NEXT_SHARES = 0x01,
};

/* The first byte of a load module's record. The last four are flags of a control record. */
enum {
    RECORD_IDR = 0x80,
    RECORD_SYM = 0x40,
    RECORD_CESD = 0x20,
    RECORD_SCATTER = 0x10,
    RECORD_ENDS_MODULE = 0x08,
    RECORD_ENDS_SEGMENT = 0x04,
    RECORD_HAS_RLD = 0x02,
    RECORD_HAS_CONTROL = 0x01,
};

enum {
    RECORD_MOST_DATA = 240,
    SYM_COUNT = 2, /* a scatter record has the same header */
    SYM_DATA = 4,
    CESD_FIRST = 4,
    CESD_COUNT = 6,
    CESD_DATA = 8,
    CONTROL_COUNT = 4,
    CONTROL_RLD_COUNT = 6,
    CONTROL_CCW = 8,
    CONTROL_TEXT_ADDRESS = 9,
    CONTROL_CCW_FLAGS = 12,
    CONTROL_TEXT_LENGTH = 14,
    CONTROL_DATA = 16,
    CONTROL_ITEM = 4, /* an ESDID, and how much of the text record is that section's */
    NOTE_LENGTH = 4,
    IDR_COUNT = 1, /* of the bytes from there on */
    IDR_KIND = 2,
    IDR_DATA = 3,
    IDR_MOST_DATA = 253,
};

enum { IDR_ZAP = 1, IDR_LINKER = 2, IDR_TRANSLATOR = 4, IDR_USER = 8, IDR_LAST = 0x80 };

/* Sets those parts of a directory entry that follow from the module. */
void entry_describe(ModuleEntry *entry, const Module *module, size_t text_records);

/* Appends the items of RLD data to a module. */
bool rld_decode(Module *module, const uint8_t *data, size_t size, Error *error);
/* Encodes as many items as `room` holds, and gives their number. `size` is the bytes used. */
size_t rld_encode(const RldItem *items, size_t count, uint8_t *data, size_t room, size_t *size);

/* Takes what it can from the joined data of a module's translator or user IDRs. */
void idr_decode_translators(Module *module, const uint8_t *data, size_t size);
void idr_decode_users(Module *module, const uint8_t *data, size_t size);
/* Appends the joined data of each kind. */
void idr_encode(const Module *module, Buffer *translators, Buffer *users);
void idr_encode_linker(uint32_t date, Buffer *out);

#endif
