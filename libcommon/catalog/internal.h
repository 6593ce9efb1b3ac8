/* What the files of the catalog module share. */
#ifndef CATALOG_INTERNAL_H
#define CATALOG_INTERNAL_H

#include "catalog/catalog.h"

#include <limits.h>

enum { CATALOG_LAYERS = 2 };

struct Catalog {
    char *roots[CATALOG_LAYERS]; /* top first: the scratch directory, if any, and the system */
    size_t layers;
    bool read_only, protects_system;
    int lock;
    unsigned lock_depth;
};

static inline bool catalog_has_scratch(const Catalog *catalog)
{
    return catalog->layers > 1;
}

/* Held around every change. The pairs nest; unlocking gives back `ok`. */
bool catalog_lock(Catalog *catalog, Error *error);
bool catalog_unlock(Catalog *catalog, bool ok);

typedef struct {
    char text[PATH_MAX];
} CatalogPath;

/* ROOT/AREA/FIRST/SECOND, with the names escaped. Those from the end may be NULL. */
CatalogPath catalog_path(const char *root, const char *area, const char *first, const char *second);
bool path_exists(const char *path);
/* Makes a directory of the top layer and its parents, durably unless that is a scratch layer. */
bool catalog_make_directory(const Catalog *catalog, const char *path, Error *error);
/* Adds an entry with only a name for each file of a directory, which may be missing. */
bool names_in_directory(const char *path, CatalogEntries *names, Error *error);
/* Sorts the entries from `first` on by volume and name, and drops repeats. */
void entries_sort(CatalogEntries *entries, size_t first, bool by_volume);

/*
 * An entry's file holds the entry and then, for a group, its generations, newest first: so one
 * rename adds a generation and rolls another off. Reading replaces what the list held.
 */
DataResult entry_file_read(Catalog *catalog, const char *name, CatalogEntries *entries,
                           Error *error);
bool entry_file_parse(char *text, CatalogEntries *entries, Error *error);
bool entry_file_write(Catalog *catalog, const CatalogEntries *entries, Error *error);
bool entry_file_remove(Catalog *catalog, const char *name, Error *error);

typedef struct {
    const char *name;
    const char *shipped; /* its directory under sys1/, or NULL */
    Attributes attributes;
} SystemLibrary;

/* Ended by one with no name. */
extern const SystemLibrary system_libraries[];
const SystemLibrary *system_library(const char *name);

#endif
