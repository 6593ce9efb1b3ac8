/*
 * The binder makes one linked module of several. It is the core of the linker, and all that is
 * needed to run decks without one.
 *
 *   1. binder_add, for each input: its symbols are matched by name with those so far.
 *   2. The caller may reorder `sections`, and move them to other segments.
 *   3. binder_place, for each segment: its sections get their addresses.
 *   4. binder_finish: text is gathered and constants are adjusted.
 */
#ifndef MODULE_BINDER_H
#define MODULE_BINDER_H

#include "base/map.h"
#include "module/module.h"

typedef struct BoundSymbol {
    EsdSymbol esd;             /* as it will be in the output */
    uint16_t esdid;            /* in the output */
    struct BoundSymbol *owner; /* of a label: its section */
    uint32_t offset;           /* of a label: where it is in that */
    bool page_aligned;
} BoundSymbol;

/* What became of one of an input's symbols. */
typedef struct {
    BoundSymbol *symbol; /* what a reference to it now means; NULL if it is gone */
    bool kept;           /* it is a section whose text goes to the output */
} Binding;

typedef struct {
    Module module;
    Binding *bindings; /* by ESDID */
} BinderInput;

typedef enum {
    BIND_DEFINED_TWICE, /* an entry name that is already taken: the first stands */
    BIND_COMMON_LONGER, /* than the section of its name, which is stretched to match */
} BindConflict;

/* A zeroed Binder is empty. */
typedef struct {
    VECTOR(BinderInput) inputs;
    VECTOR(BoundSymbol *) symbols;  /* in order of first mention */
    VECTOR(BoundSymbol *) sections; /* in order of definition; common areas too */
    Map names, pseudo_names;
    Arena arena;
    uint64_t size; /* of the sections so far */
    size_t input_symbols;
    uint32_t length, pseudo_length;
    uint8_t segment; /* where new sections go; 0 means the root */

    BoundSymbol *entry; /* from the first END card that names one */
    uint32_t entry_offset;

    /* Both may be NULL. `route` gives the value of a V-type constant in an overlay program. */
    void (*conflict)(void *context, BindConflict conflict, const char *name);
    uint32_t (*route)(void *context, const BoundSymbol *from, const BoundSymbol *to);
    void *context;
} Binder;

/*
 * Takes the module over, whatever the result. A section whose name is taken is dropped, and what
 * referred to it refers to the first. An input's reference may have an address: that which its
 * constants already include.
 */
bool binder_add(Binder *binder, Module *module, Error *error);
/* Anything but a pseudo-register, or NULL. */
BoundSymbol *binder_find(const Binder *binder, const char *name);
/* The same, making an external reference if the name is new. */
BoundSymbol *binder_refer(Binder *binder, const char *name);
/* Makes a section at least so long. */
void binder_stretch(Binder *binder, BoundSymbol *section, uint32_t length);
/* Moves the common areas behind the other sections, where they belong unless told otherwise. */
void binder_commons_last(Binder *binder);
/* Gives the address after the segment, a multiple of 8. */
uint32_t binder_place(Binder *binder, unsigned segment, uint32_t origin);
/* With no `entry`, or an unresolved one, the program starts at its first section. */
bool binder_finish(Binder *binder, Module *output, Error *error);
void binder_free(Binder *binder);

/* A label's section, a section itself, or NULL for anything else. */
static inline const BoundSymbol *bound_section(const BoundSymbol *symbol)
{
    return esd_is_section(symbol->esd.type) ? symbol : symbol->owner;
}

static inline uint32_t bound_address(const BoundSymbol *symbol)
{
    return symbol->owner ? (symbol->owner->esd.address + symbol->offset) % MODULE_ADDRESS_LIMIT
                         : symbol->esd.address;
}

#endif
