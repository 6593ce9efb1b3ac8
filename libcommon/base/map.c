#include "base/map.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* FNV-1a, folded so that the low bits depend on all of it. */
static uint32_t hash_of(const uint8_t *key, size_t length)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ key[i]) * 16777619U;
    return hash ^ hash >> 15;
}

static MapEntry *probe(const Map *map, const void *key, size_t length, uint32_t hash)
{
    for (size_t at = hash;; at++) {
        MapEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key || (entry->hash == hash && entry->length == length &&
                            memcmp(entry->key, key, length) == 0))
            return entry;
    }
}

static void grow(Map *map)
{
    Map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->entries = xcalloc(map->capacity, sizeof *map->entries);
    for (size_t i = 0; i < old.capacity; i++) {
        const MapEntry *entry = &old.entries[i];
        if (entry->key)
            *probe(map, entry->key, entry->length, entry->hash) = *entry;
    }
    free(old.entries);
}

void *map_get(const Map *map, const void *key, size_t length)
{
    return map->count ? probe(map, key, length, hash_of(key, length))->value : NULL;
}

void **map_slot(Map *map, const void *key, size_t length)
{
    if (2 * map->count >= map->capacity)
        grow(map);
    uint32_t hash = hash_of(key, length);
    MapEntry *entry = probe(map, key, length, hash);
    if (!entry->key) {
        *entry = (MapEntry){arena_string(&map->keys, key, length), (uint32_t)length, hash, NULL};
        map->count++;
    }
    return &entry->value;
}

void map_free(Map *map)
{
    free(map->entries);
    arena_free(&map->keys);
    *map = (Map){0};
}
