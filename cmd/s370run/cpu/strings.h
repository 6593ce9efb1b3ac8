/*
 * Operations on strings of 1 to 256 bytes in guest storage, whose access has been checked.
 * Translated code calls them too. Each gives the result of working from left to right a byte at a
 * time, however its operands overlap.
 */
#ifndef CPU_STRINGS_H
#define CPU_STRINGS_H

#include "cpu/condition.h"

enum { TABLE_SIZE = 256 };

/* The result is the condition, for those that set one. */
typedef Condition StringOperation(uint8_t *first, const uint8_t *second, unsigned length);

StringOperation string_move, string_move_numerics, string_move_zones;
StringOperation string_and, string_or, string_xor, string_compare;
/* The second operand is a table of TABLE_SIZE bytes. */
StringOperation string_translate;

/* How many bytes at the start of a string have a zero in the table. */
unsigned string_scan(const uint8_t *text, const uint8_t *table, unsigned length);

#endif
