/*
 * Volumes: a directory each, with a file or a directory for each data set.
 *
 * A scratch layer never changes the system's files. When it deletes or renames a data set it
 * leaves a note, beneath/VOLUME/NAME, that says what now lies beneath that name: nothing if the
 * note is empty, else the system's data set that the note names.
 */
#include "catalog/internal.h"

#include "base/file.h"
#include "base/tool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CARDS                                    \
    {                                            \
        DSORG_PO, RECFM_FB, 0, CARD_LENGTH, 6160 \
    }
#define MODULES                                      \
    {                                                \
        DSORG_PO, RECFM_U, 0, 0, TRACK_LARGEST_BLOCK \
    }

const SystemLibrary system_libraries[] = {
    {"SYS1.AMODGEN", NULL, CARDS},      {"SYS1.LINKLIB", "linklib", MODULES},
    {"SYS1.MACLIB", "maclib", CARDS},   {PARAMETER_LIBRARY, "parmlib", CARDS},
    {"SYS1.PROCLIB", "proclib", CARDS}, {"SYS1.SORTLIB", NULL, MODULES},
    {"SYS2.LINKLIB", NULL, MODULES},    {"SYS2.MACLIB", NULL, CARDS},
    {"SYS2.PROCLIB", NULL, CARDS},      {0},
};

const SystemLibrary *system_library(const char *name)
{
    for (const SystemLibrary *library = system_libraries; library->name; library++)
        if (strcmp(library->name, name) == 0)
            return library;
    return NULL;
}

bool is_system_library(const char *dsname)
{
    return system_library(dsname) != NULL;
}

static const SystemLibrary *resident(const char *volume, const char *dsname)
{
    return strcmp(volume, SYSTEM_VOLUME) == 0 ? system_library(dsname) : NULL;
}

/* The parameters are text files at the top of the system, where an editor finds them. */
static bool holds_parameters(const char *volume, const char *dsname)
{
    return resident(volume, dsname) && strcmp(dsname, PARAMETER_LIBRARY) == 0;
}

static CatalogPath path_in(const char *root, const char *volume, const char *dsname)
{
    if (holds_parameters(volume, dsname))
        return catalog_path(root, dsname, NULL, NULL);
    return catalog_path(root, "volumes", volume, dsname);
}

static void name_beneath(const Catalog *catalog, const char *volume, const char *dsname,
                         char name[DSNAME_SIZE])
{
    Buffer note = {0};
    Error unused;
    CatalogPath path = catalog_path(catalog->roots[0], "beneath", volume, dsname);
    bool noted = file_read(path.text, DSNAME_SIZE, &note, &unused);
    copy_string(name, DSNAME_SIZE, noted ? buffer_text(&note) : dsname);
    buffer_free(&note);
}

static bool set_beneath(Catalog *catalog, const char *volume, const char *dsname, const char *name,
                        Error *error)
{
    const char *root = catalog->roots[0];
    return catalog_make_directory(catalog, catalog_path(root, "beneath", volume, NULL).text,
                                  error) &&
           file_replace(catalog_path(root, "beneath", volume, dsname).text, name, strlen(name),
                        false, error);
}

/* Where the data set may lie, top first. Gives the count. */
static size_t layers_of(const Catalog *catalog, const char *volume, const char *dsname,
                        CatalogPath paths[CATALOG_LAYERS])
{
    char name[DSNAME_SIZE] = "";
    paths[0] = path_in(catalog->roots[0], volume, dsname);
    if (catalog_has_scratch(catalog))
        name_beneath(catalog, volume, dsname, name);
    if (*name)
        paths[1] = path_in(catalog->roots[1], volume, name);
    return *name ? 2 : 1;
}

static bool names_fit(const char *volume, const char *dsname, Error *error)
{
    return (*volume && *dsname && strlen(volume) < VOLSER_SIZE && strlen(dsname) < DSNAME_SIZE) ||
           error_code(error, EINVAL, "'%s' on '%s' is no data set name and volume", dsname, volume);
}

bool volume_holds(Catalog *catalog, const char *volume, const char *dsname)
{
    CatalogPath paths[CATALOG_LAYERS];
    Error unused;
    if (!names_fit(volume, dsname, &unused))
        return false;
    size_t count = layers_of(catalog, volume, dsname, paths);
    for (size_t i = 0; i < count; i++)
        if (path_exists(paths[i].text))
            return true;
    return resident(volume, dsname);
}

static bool make_volume(Catalog *catalog, const char *volume, Error *error)
{
    CatalogPath path = catalog_path(catalog->roots[0], "volumes", volume, NULL);
    return catalog_make_directory(catalog, path.text, error);
}

static bool create(Catalog *catalog, const char *volume, const char *dsname, Label label,
                   Error *error)
{
    if (!label.created)
        label.created = catalog_today();
    return make_volume(catalog, volume, error) &&
           dataset_create(path_in(catalog->roots[0], volume, dsname).text, &label,
                          !catalog_has_scratch(catalog), error);
}

static void describe(const Catalog *catalog, const char *volume, const char *dsname, Arena *arena,
                     Location *location)
{
    CatalogPath paths[CATALOG_LAYERS];
    size_t count = layers_of(catalog, volume, dsname, paths);
    *location = (Location){.kind = LOCATION_STORED,
                           .dsname = arena_strdup(arena, dsname),
                           .durable = !catalog_has_scratch(catalog),
                           .read_only = catalog->protects_system && resident(volume, dsname)};
    if (holds_parameters(volume, dsname))
        location->kind = LOCATION_HOST;
    for (size_t i = 0; i < count; i++)
        location->paths[i] = arena_strdup(arena, paths[i].text);
}

static const char *shipped_path(const SystemLibrary *library, Arena *arena)
{
    return arena_printf(arena, "%s/sys1/%s", tool_home(), library->shipped);
}

/* A system library gets its directory and its label when it is first asked for. */
static bool settle(Catalog *catalog, const SystemLibrary *library, const Location *location,
                   Error *error)
{
    if (location->kind == LOCATION_HOST || location_existing_path(location))
        return true;
    Label label = {.attributes = library->attributes};
    return catalog_lock(catalog, error) &&
           catalog_unlock(catalog, location_existing_path(location) ||
                                       create(catalog, SYSTEM_VOLUME, library->name, label, error));
}

bool volume_location(Catalog *catalog, const char *volume, const char *dsname, Arena *arena,
                     Location *location, Error *error)
{
    if (!names_fit(volume, dsname, error))
        return false;
    describe(catalog, volume, dsname, arena, location);
    const SystemLibrary *library = resident(volume, dsname);
    if (!catalog->read_only &&
        ((library && !settle(catalog, library, location, error)) ||
         (catalog_has_scratch(catalog) && !make_volume(catalog, volume, error))))
        return false;
    if (library && library->shipped)
        location->paths[location->paths[1] ? 2 : 1] = shipped_path(library, arena);
    return true;
}

size_t catalog_search_list(Catalog *catalog, const char *kind, Arena *arena,
                           Location list[SEARCH_LIST_SIZE])
{
    const char *names[] = {arena_printf(arena, "SYS1.%s", kind),
                           arena_printf(arena, "SYS2.%s", kind)};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        describe(catalog, SYSTEM_VOLUME, names[i], arena, &list[count]);
        count += location_existing_path(&list[count]) != NULL;
    }
    const SystemLibrary *library = system_library(names[0]);
    if (library && library->shipped) {
        list[count] = location_of(LOCATION_STORED, shipped_path(library, arena));
        list[count].dsname = library->name;
        count += location_existing_path(&list[count]) != NULL;
    }
    return count;
}

static bool absent(Catalog *catalog, const char *volume, const char *dsname, Error *error)
{
    return names_fit(volume, dsname, error) &&
           (!volume_holds(catalog, volume, dsname) ||
            error_code(error, EEXIST, "%s is already on the volume %s", dsname, volume));
}

static bool present(Catalog *catalog, const char *volume, const char *dsname, Error *error)
{
    return volume_holds(catalog, volume, dsname) ||
           error_code(error, ENOENT, "%s is not on the volume %s", dsname, volume);
}

bool volume_create(Catalog *catalog, const char *volume, const char *dsname, const Label *label,
                   Error *error)
{
    return catalog_lock(catalog, error) &&
           catalog_unlock(catalog, absent(catalog, volume, dsname, error) &&
                                       create(catalog, volume, dsname, *label, error));
}

/* A library goes in one rename, so that no crash leaves half of it under its name. */
static bool discard(Catalog *catalog, const char *path, Error *error)
{
    bool durable = !catalog_has_scratch(catalog);
    if (unlink(path) == 0)
        return !durable || sync_parent(path, error);
    if (errno == ENOENT)
        return true;
    char *parent = path_parent(path);
    char *doomed = xprintf("%s/.deleted", parent);
    bool ok = remove_tree(doomed, error) &&
              (rename(path, doomed) == 0 || error_errno(error, "cannot delete %s", path)) &&
              (!durable || sync_parent(path, error)) && remove_tree(doomed, error);
    free(doomed);
    free(parent);
    return ok;
}

bool volume_scratch(Catalog *catalog, const char *volume, const char *dsname, Error *error)
{
    if (catalog->protects_system && resident(volume, dsname))
        return error_code(error, EROFS, "%s: this job may only read it", dsname);
    if (!catalog_lock(catalog, error))
        return false;
    bool ok = present(catalog, volume, dsname, error) &&
              (!catalog_has_scratch(catalog) || set_beneath(catalog, volume, dsname, "", error)) &&
              discard(catalog, path_in(catalog->roots[0], volume, dsname).text, error);
    return catalog_unlock(catalog, ok);
}

static bool move(Catalog *catalog, const char *volume, const char *dsname, const char *new_name,
                 Error *error)
{
    CatalogPath from = path_in(catalog->roots[0], volume, dsname);
    CatalogPath to = path_in(catalog->roots[0], volume, new_name);
    if (resident(volume, dsname))
        return error_code(error, EPERM, "the system library %s cannot be renamed", dsname);
    if (path_exists(from.text) && rename(from.text, to.text) != 0)
        return error_errno(error, "cannot rename %s", from.text);
    if (!catalog_has_scratch(catalog))
        return sync_parent(to.text, error);
    char name[DSNAME_SIZE];
    name_beneath(catalog, volume, dsname, name);
    return set_beneath(catalog, volume, new_name, name, error) &&
           set_beneath(catalog, volume, dsname, "", error);
}

bool volume_rename(Catalog *catalog, const char *volume, const char *dsname, const char *new_name,
                   Error *error)
{
    return catalog_lock(catalog, error) &&
           catalog_unlock(catalog, present(catalog, volume, dsname, error) &&
                                       absent(catalog, volume, new_name, error) &&
                                       move(catalog, volume, dsname, new_name, error));
}

/* The volumes, or with `volume` its data sets, that any layer has a file for. */
static bool candidates(Catalog *catalog, const char *volume, CatalogEntries *names, Error *error)
{
    for (size_t layer = 0; layer < catalog->layers; layer++)
        if (!names_in_directory(catalog_path(catalog->roots[layer], "volumes", volume, NULL).text,
                                names, error))
            return false;
    return names_in_directory(catalog_path(catalog->roots[0], "beneath", volume, NULL).text, names,
                              error);
}

static bool list_one(Catalog *catalog, const char *volume, CatalogEntries *data_sets, Error *error)
{
    CatalogEntries names = {0};
    bool ok = strlen(volume) >= VOLSER_SIZE || candidates(catalog, volume, &names, error);
    for (const SystemLibrary *library = system_libraries; library->name; library++)
        copy_string(VECTOR_PUSH(&names)->name, DSNAME_SIZE, library->name);
    for (size_t i = 0; ok && i < names.count; i++) {
        if (!volume_holds(catalog, volume, names.items[i].name))
            continue;
        copy_string(names.items[i].volume, VOLSER_SIZE, volume);
        *VECTOR_PUSH(data_sets) = names.items[i];
    }
    free(names.items);
    return ok;
}

bool volume_list(Catalog *catalog, const char *volume, CatalogEntries *data_sets, Error *error)
{
    CatalogEntries volumes = {0};
    size_t first = data_sets->count;
    copy_string(VECTOR_PUSH(&volumes)->name, DSNAME_SIZE, volume ? volume : SYSTEM_VOLUME);
    bool ok = volume || candidates(catalog, NULL, &volumes, error);
    entries_sort(&volumes, 0, false);
    for (size_t i = 0; ok && i < volumes.count; i++)
        ok = list_one(catalog, volumes.items[i].name, data_sets, error);
    entries_sort(data_sets, first, true);
    free(volumes.items);
    return ok;
}
