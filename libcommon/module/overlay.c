/*
 * Loading overlay segments. The SEGTAB is in the program's storage, where it may have been
 * overwritten, so every number taken from it is checked.
 */
#include "module/overlay.h"

enum { STATUS_BYTE = 3, STATUS_MASK = 3 };

static uint8_t *segtab_entry(uint8_t *segtab, unsigned segment)
{
    return segtab + SEGTAB_HEADER + (segment - 1) * SEGTAB_ENTRY;
}

static bool is_present(uint8_t *segtab, unsigned segment)
{
    unsigned status = segtab_entry(segtab, segment)[STATUS_BYTE] & STATUS_MASK;
    return status == SEGMENT_IN_STORAGE || status == SEGMENT_CALLED;
}

bool overlay_load(const Module *module, unsigned segment, uint8_t *storage, uint32_t address,
                  Error *error)
{
    unsigned count = module->segment_count;
    if (segment < MODULE_ROOT_SEGMENT || segment > count ||
        module->length < SEGTAB_HEADER + count * SEGTAB_ENTRY)
        return error_set(error, "the program has no overlay segment %u", segment);
    if (is_present(storage, segment))
        return true;

    uint8_t *region = storage + SEGTAB_REGIONS;
    unsigned first = MODULE_ROOT_SEGMENT + 1;
    for (unsigned i = 1; i < SEGTAB_MOST_REGIONS && region[0] < segment; i++, region += 2)
        first = MAX(first, region[0] + 1U);
    bool wanted[MODULE_MOST_SEGMENTS + 1] = {false};
    for (unsigned at = segment, above; at >= first; at = above) {
        wanted[at] = true;
        above = segtab_entry(storage, at)[0];
        if (above >= at)
            return error_set(error, "the overlay program's SEGTAB has been overwritten");
    }

    unsigned last = MIN(MAX(region[0], segment), count);
    region[1] = (uint8_t)segment;
    for (unsigned at = first; at <= last; at++) {
        if (wanted[at] && !is_present(storage, at))
            module_place(module, at, storage, address);
        segtab_entry(storage, at)[STATUS_BYTE] = wanted[at] ? SEGMENT_IN_STORAGE : SEGMENT_ABSENT;
    }
    return true;
}
