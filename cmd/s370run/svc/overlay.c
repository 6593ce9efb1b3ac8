/* The overlay supervisor's SVCs. The tables are described in module/overlay.h. */
#include "module/overlay.h"
#include "svc/kernel.h"
#include "svc/program.h"
#include "svc/services.h"

/* Brings in the segment that an ENTAB entry leads to. */
static void load_segment(Supervisor *sv, const Copy *copy, uint32_t entry)
{
    Error error;
    unsigned segment = fetch8(sv, entry + ENTAB_SEGMENT);
    uint8_t *storage = system_write(sv, copy->address, copy->length);
    if (!overlay_load(&copy->module, segment, storage, copy->address, &error))
        abend(sv, 0x22D, NO_REASON, "overlay program %s: %s", copy->major->name, error.text);
}

static const Copy *overlay_program_at(Supervisor *sv, uint32_t address)
{
    const Copy *copy = copy_at(sv, address);
    if (!copy || copy->module.segment_count < 2)
        abend(sv, 0x12D, NO_REASON, "the address %06X is not within an overlay program",
              address24(address));
    return copy;
}

/* SVC 45, which only an ENTAB issues: R15 is the entry that was branched to. */
void svc_overlay(Supervisor *sv)
{
    load_segment(sv, overlay_program_at(sv, sv->r[15]), sv->r[15]);
}

static bool is_in_overlay_table(const Copy *copy, uint32_t address)
{
    for (size_t i = 0; i < copy->module.symbols.count; i++) {
        const EsdSymbol *symbol = &copy->module.symbols.items[i];
        if (symbol->overlay_table && address - copy->address - symbol->address < symbol->length)
            return true;
    }
    return false;
}

/*
 * SVC 37, SEGLD and SEGWT: R1 is what a V-type constant holds. It is an ENTAB entry, unless the
 * symbol is in the caller's own path or the program has no overlay, when there is nothing to do.
 */
void svc_segld(Supervisor *sv)
{
    uint32_t entry = address24(sv->r[1]);
    const Copy *copy = copy_at(sv, entry);
    if (copy && is_in_overlay_table(copy, entry))
        load_segment(sv, copy, entry);
}
