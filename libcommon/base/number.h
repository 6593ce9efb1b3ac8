/* Numbers as users type them in options and parameters. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

/* Decimal digits and nothing else, with a value of at most `most`. */
bool parse_number(const char *text, uint64_t most, uint64_t *value);
/* The same with an optional K, M or G for powers of 1024. */
bool parse_size(const char *text, uint64_t most, uint64_t *value);

#endif
