/*
 * Data sets by name: an entry and its data together. The data comes first and goes first, so
 * after a crash in between, deleting again finishes the job.
 */
#include "catalog/internal.h"

#include <stdlib.h>
#include <string.h>

static DataResult locate_generation(Catalog *catalog, const char *group, int relative,
                                    CatalogEntry *entry, Error *error)
{
    CatalogEntries generations = {0};
    DataResult result = DATA_END;
    if (!catalog_generations(catalog, group, &generations, error)) {
        result = error->code == ENOENT ? DATA_END : DATA_FAILED;
    } else if (relative > 0 || (size_t)-relative >= generations.count) {
        error_code(error, ENOENT, "the group %s has no generation %+d", group, relative);
    } else {
        *entry = generations.items[-relative];
        result = DATA_OK;
    }
    free(generations.items);
    return result;
}

DataResult catalog_find(Catalog *catalog, const char *dsname, const char *member, Arena *arena,
                        Location *location, Error *error)
{
    CatalogEntry entry;
    int relative;
    bool is_generation = member && generation_parse(member, &relative);
    DataResult result = is_generation ? locate_generation(catalog, dsname, relative, &entry, error)
                                      : catalog_locate(catalog, dsname, &entry, error);
    if (result != DATA_OK)
        return result;
    if (entry.kind == ENTRY_GROUP) {
        error_code(error, ENOENT, "%s is a generation data group: name one, as in %s(0)", dsname,
                   dsname);
        return DATA_END;
    }
    if (entry.tape || !volume_holds(catalog, entry.volume, entry.name)) {
        error_code(error, ENOENT, "%s is cataloged on %s, %s", entry.name, entry.volume,
                   entry.tape ? "which is a tape" : "but is not there");
        return DATA_END;
    }
    if (!volume_location(catalog, entry.volume, entry.name, arena, location, error))
        return DATA_FAILED;
    if (member && !is_generation)
        copy_string(location->member, sizeof location->member, member);
    return DATA_OK;
}

static bool is_unused(Catalog *catalog, const char *dsname, Error *error)
{
    CatalogEntry entry;
    DataResult result = catalog_lookup(catalog, dsname, &entry, error);
    if (result == DATA_OK)
        error_code(error, EEXIST, "%s is already cataloged", dsname);
    return result == DATA_END;
}

bool catalog_create(Catalog *catalog, const char *dsname, const char *volume, const Label *label,
                    Arena *arena, Location *location, Error *error)
{
    CatalogEntry entry = {0};
    volume = volume ? volume : DEFAULT_VOLUME;
    copy_string(entry.name, sizeof entry.name, dsname);
    copy_string(entry.volume, sizeof entry.volume, volume);
    if (!catalog_lock(catalog, error))
        return false;
    bool ok =
        is_unused(catalog, dsname, error) && volume_create(catalog, volume, dsname, label, error);
    if (ok && !catalog_add(catalog, &entry, error)) {
        volume_scratch(catalog, volume, dsname, &(Error){0});
        ok = false;
    }
    return catalog_unlock(catalog, ok) &&
           volume_location(catalog, volume, dsname, arena, location, error);
}

static bool has_data(Catalog *catalog, const CatalogEntry *entry)
{
    return entry->kind == ENTRY_DATA_SET && !entry->tape &&
           volume_holds(catalog, entry->volume, entry->name);
}

bool catalog_delete(Catalog *catalog, const char *dsname, Error *error)
{
    if (!catalog_lock(catalog, error))
        return false;
    CatalogEntry entry;
    bool ok =
        catalog_lookup(catalog, dsname, &entry, error) == DATA_OK &&
        (!has_data(catalog, &entry) || volume_scratch(catalog, entry.volume, dsname, error)) &&
        catalog_remove(catalog, dsname, error);
    return catalog_unlock(catalog, ok);
}

/* The new entry is made first and the old removed last, so one of them always finds the data. */
static bool rename_entry(Catalog *catalog, const CatalogEntry *old, const char *new_name,
                         Error *error)
{
    CatalogEntry renamed = *old;
    if (old->kind == ENTRY_GROUP)
        return error_code(error, EINVAL, "the generation data group %s cannot be renamed",
                          old->name);
    if (!copy_string(renamed.name, sizeof renamed.name, new_name))
        return error_code(error, EINVAL, "the name %s is too long", new_name);
    if (!catalog_add(catalog, &renamed, error))
        return false;
    if (has_data(catalog, old) &&
        !volume_rename(catalog, old->volume, old->name, new_name, error)) {
        catalog_remove(catalog, new_name, &(Error){0});
        return false;
    }
    return catalog_remove(catalog, old->name, error) || error->code == ENOENT;
}

bool catalog_rename(Catalog *catalog, const char *dsname, const char *new_name, Error *error)
{
    CatalogEntry entry;
    return catalog_lock(catalog, error) &&
           catalog_unlock(catalog, catalog_lookup(catalog, dsname, &entry, error) == DATA_OK &&
                                       rename_entry(catalog, &entry, new_name, error));
}
