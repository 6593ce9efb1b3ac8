/* A hash table from byte strings to pointers. It copies its keys. A zeroed Map is empty. */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include "base/arena.h"

#include <stdint.h>

typedef struct {
    const char *key; /* NULL in an unused entry; terminated, whatever it holds */
    uint32_t length, hash;
    void *value;
} MapEntry;

typedef struct {
    MapEntry *entries; /* `capacity` of them, in no order */
    size_t count, capacity;
    Arena keys;
} Map;

/* NULL if the key is absent. */
void *map_get(const Map *map, const void *key, size_t length);
/* Where the key's value is kept, NULL for a new key. Valid until the next call. */
void **map_slot(Map *map, const void *key, size_t length);
void map_free(Map *map);

#endif
