/*
 * A program in memory, whether it came from an object deck (deck.h), from load module records
 * (load.h) or from the binder (binder.h). It has three parts:
 *
 *   ESD   the external symbol dictionary. A symbol is known by its number there, its ESDID.
 *   text  pieces of instructions and data, each at an address within a section.
 *   RLD   the relocation dictionary: where the address constants are, and what each refers to.
 *
 * A deck's addresses are as assembled. A linked module's start at 0, and its constants need only
 * the address at which it is placed. See batch370-module(5).
 */
#ifndef MODULE_MODULE_H
#define MODULE_MODULE_H

#include "base/buffer.h"
#include "base/memory.h"

enum {
    MODULE_NAME_LENGTH = 8,
    MODULE_ADDRESS_LIMIT = 1 << 24,
    MODULE_MOST_SYMBOLS = 32767,
    MODULE_MOST_TEXT = 64 << 20, /* counting text that overlays other text */
    MODULE_ROOT_SEGMENT = 1,
    MODULE_MOST_SEGMENTS = 255,
};

/* The values are those of the stored type byte. */
typedef enum {
    ESD_SECTION = 0,  /* SD, a control section */
    ESD_EXTERNAL = 2, /* ER, a reference to a symbol of another module */
    ESD_LABEL = 3,    /* LR, or LD in a deck: an entry point within a section */
    ESD_PRIVATE = 4,  /* PC, a section with no name */
    ESD_COMMON = 5,   /* CM */
    ESD_PSEUDO = 6,   /* PR or XD, a pseudo-register: a field of a table made at run time */
    ESD_NULL = 7,     /* an unused number */
    ESD_WEAK = 10,    /* WX, a reference that need not be resolved */
} EsdType;

typedef struct {
    char name[MODULE_NAME_LENGTH + 1]; /* as ebcdic_get_name gives it */
    EsdType type;
    uint32_t address, length;
    uint16_t section;   /* of a label: the ESDID of its section */
    uint8_t alignment;  /* of a pseudo-register: 0, 1, 3 or 7 */
    uint8_t segment;    /* in a linked module; from 1 */
    uint8_t modes;      /* of a section in a deck: the AMODE and RMODE byte */
    bool overlay_table; /* private code that the linker made: a SEGTAB or ENTAB */
    bool never_call;    /* a reference that is not to be sought in any library */
} EsdSymbol;

typedef struct {
    uint32_t address, length;
    uint16_t section;
    uint8_t segment; /* in a linked module */
    size_t offset;   /* in the module's `bytes` */
} TextPiece;

/* The values are those of the stored flag byte's high half. */
typedef enum {
    RLD_ADDRESS = 0,       /* A-type, also Y-type and a CCW's address */
    RLD_BRANCH = 1,        /* V-type */
    RLD_PSEUDO = 2,        /* Q-type: a pseudo-register's displacement */
    RLD_PSEUDO_LENGTH = 3, /* CXD: the length of them all. It has no target */
} RldType;

typedef struct {
    uint32_t address;
    uint16_t target, section; /* ESDIDs: the R and P pointers */
    RldType type;
    uint8_t length;  /* 1 to 4 */
    uint8_t segment; /* in a linked module */
    bool negative;
    bool unresolved; /* in a linked module: left as it is when the module is placed */
} RldItem;

/* An identification record (IDR): who made a section, or a user's IDENTIFY text. In EBCDIC. */
enum { IDR_TRANSLATOR_LENGTH = 19, IDR_MOST_TEXT = 40 };
typedef struct {
    uint16_t section; /* 0 in a deck: every section */
    bool from_user;
    /*
     * A translator's is as on an END card: 10 bytes of name, then version and modification (VVMM)
     * and date (YYDDD) as digits. A user's is the date and then the text.
     */
    uint8_t length, text[5 + IDR_MOST_TEXT];
} Identification;

/* A zeroed Module is empty. */
typedef struct {
    /*
     * ESDID n is items[n - 1]. A deck's labels have no number on its cards, so they come after
     * all its other symbols.
     */
    VECTOR(EsdSymbol) symbols;
    VECTOR(TextPiece) text; /* a later piece overwrites an earlier one */
    Buffer bytes;
    VECTOR(RldItem) relocations;
    VECTOR(Identification) identifications;
    Buffer source; /* the source map, as source_encode makes it */

    /* The entry point: an address and the ESDID it goes with, or a name. A deck may have none. */
    uint16_t entry_section;
    uint32_t entry;
    char entry_name[MODULE_NAME_LENGTH + 1];

    bool linked;
    uint32_t length;       /* of a linked module: the storage it takes, a multiple of 8 */
    uint8_t segment_count; /* of a linked module: 1 unless it is an overlay program */
} Module;

void module_free(Module *module);
/* Gives the new ESDID. */
uint16_t module_add_symbol(Module *module, const EsdSymbol *symbol);
/* Text that continues the last piece is joined to it. A linked module's is in its last segment. */
void module_add_text(Module *module, uint16_t section, uint32_t address, const void *bytes,
                     size_t length);
/* NULL if there is no such ESDID. */
const EsdSymbol *module_symbol(const Module *module, uint32_t esdid);
/* A section or label by name, or NULL. */
const EsdSymbol *module_find(const Module *module, const char *name);

static inline bool esd_is_section(EsdType type)
{
    return type == ESD_SECTION || type == ESD_PRIVATE || type == ESD_COMMON;
}

static inline bool esd_is_reference(EsdType type)
{
    return type == ESD_EXTERNAL || type == ESD_WEAK;
}

static inline uint32_t doubleword_up(uint32_t size)
{
    return (size + 7) & ~UINT32_C(7);
}

/* Stores as much of a value as a constant holds. */
void rld_store(const RldItem *item, uint8_t *field, uint32_t value);
/* Adds to the constant at `field`, or subtracts from it, as its RLD item says. */
void rld_adjust(const RldItem *item, uint8_t *field, uint32_t amount);

/*
 * Program fetch: copies one segment of a linked module into `storage`, which is module->length
 * bytes that the program sees at `address`, and relocates it. What has no text is left as it
 * was. Without overlay, MODULE_ROOT_SEGMENT is the whole program.
 */
void module_place(const Module *module, unsigned segment, uint8_t *storage, uint32_t address);

#endif
