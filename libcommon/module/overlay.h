/*
 * The tables that the linker puts in an overlay program and the overlay supervisor keeps.
 *
 * Segments form a tree in each of up to four regions; a segment's path is itself and all between
 * it and the root. The SEGTAB is at offset 0. A call to a segment outside the caller's path goes
 * to an entry of an ENTAB, which branches to that table's last entry:
 *
 *     entry   B    LAST-*(15)         last   SVC  45
 *             DC   A(target)                 L    15,4(15)
 *             DC   AL1(its segment)          BR   15
 *             DC   AL3(0)                    DC   AL1(own segment),AL3(SEGTAB)
 *
 * So at SVC 45, R15 is the entry. Placing the target's path and returning is enough.
 */
#ifndef MODULE_OVERLAY_H
#define MODULE_OVERLAY_H

#include "module/module.h"

enum {
    SEGTAB_DCB = 0,
    SEGTAB_NOTE_LIST = 4,
    SEGTAB_REGIONS = 8, /* two bytes each: its last segment, and its highest one in storage */
    SEGTAB_HEADER = 24,
    SEGTAB_ENTRY = 4, /* a byte for the previous segment of the path, then a caller and status */
    SEGTAB_MOST_REGIONS = 4,
};

/* The low bits of a SEGTAB entry. */
enum { SEGMENT_CALLED = 0, SEGMENT_SCHEDULED = 1, SEGMENT_IN_STORAGE = 2, SEGMENT_ABSENT = 3 };

enum {
    ENTAB_ENTRY = 12,
    ENTAB_DISPLACEMENT = 2,
    ENTAB_TARGET = 4,
    ENTAB_SEGMENT = 8,
    ENTAB_LAST_SEGTAB = 9,
};

/*
 * The overlay supervisor's work for SVC 45, SEGLD and SEGWT: places whatever part of a segment's
 * path is not in storage, and marks in the SEGTAB what came and what was overlaid. `storage` and
 * `address` are as for module_place. Fails if the segment or the SEGTAB makes no sense.
 */
bool overlay_load(const Module *module, unsigned segment, uint8_t *storage, uint32_t address,
                  Error *error);

#endif
