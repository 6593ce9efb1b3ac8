/*
 * The decimal operations on fields whose access has been checked, which translated code calls too.
 * Lengths are in bytes. A field lies in guest storage, so the bytes before it may be read.
 */
#ifndef CPU_DECIMAL_H
#define CPU_DECIMAL_H

#include "cpu/machine.h"

/* `lengths` is the instruction's second byte. */
typedef ProgramCheck DecimalOperation(Machine *m, uint8_t *first, const uint8_t *second,
                                      unsigned lengths);

DecimalOperation decimal_zero_and_add, decimal_add, decimal_subtract, decimal_compare;
DecimalOperation decimal_multiply, decimal_divide;
DecimalOperation decimal_pack, decimal_unpack, decimal_move_with_offset;

/* ED, and with `marking` EDMK. The source is checked as it is used. */
ProgramCheck decimal_edit(Machine *m, const Instruction *in, bool marking);

#endif
