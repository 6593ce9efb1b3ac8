/*
 * Control fields. Each record's fields are turned once into a key whose order as plain bytes is
 * the order asked for, so that the sort itself knows nothing of formats.
 */
#ifndef SORT_KEY_H
#define SORT_KEY_H

#include "base/memory.h"
#include "sort/number.h"

typedef struct {
    Field field;
    bool descending;
    uint8_t first_mask, last_mask; /* the bits that count, of a field given in bytes.bits */
} KeyField;

typedef struct {
    VECTOR(KeyField) fields;
    size_t length; /* of a key */
    size_t reach;  /* how long a record must be to hold every field */
    uint8_t alternate[256];
} Keys;

void keys_add(Keys *keys, KeyField field);
/* The record is at least `reach` long. */
void keys_build(const Keys *keys, const uint8_t *record, uint8_t *key);

#endif
