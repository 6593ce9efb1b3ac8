/* The catalog as programs use it: LOCATE, CATALOG and INDEX. */
#include "io/io.h"

#include "io/camlst.h"

#include <stdlib.h>

enum { LIST_NAME = 4, LIST_SECOND = 8, LIST_THIRD = 12 };
enum { WORK_AREA_CATALOG = 259, WORK_AREA_SIZE = 265 };
enum { NO_CATALOG = 4, NOT_FOUND = 8, IS_AN_INDEX = 12, BAD_NAME = 20, CATALOG_ERROR = 28 };

Camlst camlst_fetch(Supervisor *sv)
{
    uint32_t at = address24(sv->r[1]);
    Camlst list = {.options = fetch32(sv, at),
                   .name_address = fetch_address(sv, at + LIST_NAME),
                   .second = fetch_address(sv, at + LIST_SECOND)};
    /* Requests that need no last word may not have one. */
    if (guest_readable(sv, at + LIST_THIRD, sizeof(uint32_t)))
        list.third = fetch_address(sv, at + LIST_THIRD);
    fetch_name(sv, list.name_address, DSNAME_WIDTH, list.name);
    list.name[strcspn(list.name, " ")] = '\0';
    return list;
}

bool camlst_may_change(Supervisor *sv, const char *dsname, Error *error)
{
    if (step_description(sv->step)->confined && is_system_library(dsname))
        return error_code(error, EROFS, "%s: this job may read it but not change it", dsname);
    return !step_is_supervised(sv->step) || step_reserve(sv->step, dsname, true, error);
}

/* Turns GROUP(-1) into the name of that generation. */
static bool resolve_generation(Catalog *catalog, char name[DSNAME_SIZE], int *relative)
{
    char group[DSNAME_SIZE];
    copy_string(group, sizeof group, name);
    char *number = strchr(group, '(');
    *number++ = '\0';
    number[strcspn(number, ")")] = '\0';
    CatalogEntries generations = {0};
    Error error;
    bool ok = generation_parse(number, relative) && dsname_check(group, &error) &&
              catalog_generations(catalog, group, &generations, &error) &&
              generation_name(group, &generations, *relative, name);
    free(generations.items);
    return ok;
}

static bool is_index(Catalog *catalog, const char *name)
{
    CatalogEntries below = {0};
    Error error;
    catalog_list(catalog, name, &below, &error);
    free(below.items);
    return below.count > 0;
}

static void store_volumes(Supervisor *sv, uint32_t area, const CatalogEntry *entry)
{
    uint8_t *bytes = memset(guest_write(sv, area, WORK_AREA_SIZE), 0, WORK_AREA_SIZE);
    ebcdic_put_name(bytes + WORK_AREA_CATALOG, VOLSER_WIDTH, SYSTEM_VOLUME);
    if (!entry)
        return;
    put16(bytes, 1);
    put32(bytes + VOLUMES_FIRST, entry->tape ? UCB_TYPE_3400 : UCB_TYPE_3350);
    ebcdic_put_name(bytes + VOLUMES_FIRST + VOLUME_SERIAL, VOLSER_WIDTH, entry->volume);
    put16(bytes + VOLUMES_FIRST + VOLUME_SEQUENCE, entry->file);
}

static uint32_t locate(Supervisor *sv, Catalog *catalog, Camlst *list)
{
    CatalogEntry entry;
    Error error;
    int relative = 0;
    if (strchr(list->name, '(')) {
        if (!resolve_generation(catalog, list->name, &relative))
            return NOT_FOUND;
        ebcdic_put_name(guest_write(sv, list->name_address, DSNAME_WIDTH), DSNAME_WIDTH,
                        list->name);
    }
    if (!dsname_check(list->name, &error))
        return BAD_NAME;
    DataResult found = catalog_locate(catalog, list->name, &entry, &error);
    if (found == DATA_FAILED)
        return CATALOG_ERROR;
    if (found == DATA_END && relative <= 0)
        return is_index(catalog, list->name) ? IS_AN_INDEX : NOT_FOUND;
    if (found == DATA_OK && entry.kind == ENTRY_GROUP)
        return IS_AN_INDEX;
    if (found == DATA_OK && strcmp(entry.name, list->name) != 0)
        ebcdic_put_name(guest_write(sv, list->name_address, DSNAME_WIDTH), DSNAME_WIDTH,
                        entry.name);
    store_volumes(sv, list->third, found == DATA_OK ? &entry : NULL);
    return 0;
}

static CatalogEntry entry_to_add(Supervisor *sv, const Camlst *list)
{
    CatalogEntry entry = {0};
    copy_string(entry.name, sizeof entry.name, list->name);
    if (list->options & CAMLST_BUILD_GROUP) {
        entry.kind = ENTRY_GROUP;
        entry.limit = list->options & UINT8_MAX;
        entry.scratch = list->options & CAMLST_GROUP_SCRATCH;
        entry.empty = list->options & CAMLST_GROUP_EMPTY;
        return entry;
    }
    uint32_t volume = list->third + VOLUMES_FIRST;
    entry.tape = fetch8(sv, volume + 2) == (uint8_t)(UCB_TYPE_3400 >> 8);
    entry.file = entry.tape ? fetch16(sv, volume + VOLUME_SEQUENCE) : 0;
    fetch_name(sv, volume + VOLUME_SERIAL, VOLSER_WIDTH, entry.volume);
    return entry;
}

static bool change(Supervisor *sv, Catalog *catalog, const Camlst *list, Error *error)
{
    CatalogEntry entry;
    if (list->options & (CAMLST_ADD | CAMLST_BUILD_GROUP)) {
        entry = entry_to_add(sv, list);
        return catalog_add(catalog, &entry, error);
    }
    DataResult found = catalog_lookup(catalog, list->name, &entry, error);
    /* The catalog needs no indexes, so there is none to build or delete, but for a group's. */
    if (!(list->options & (CAMLST_REPLACE | CAMLST_REMOVE)))
        return found != DATA_OK || entry.kind != ENTRY_GROUP ||
               !(list->options & CAMLST_DELETE_INDEX) || catalog_remove(catalog, list->name, error);
    if (found != DATA_OK)
        return found == DATA_END && error_code(error, ENOENT, "%s is not cataloged", list->name);
    if (list->options & CAMLST_REMOVE)
        return catalog_remove(catalog, list->name, error);
    entry = entry_to_add(sv, list);
    return catalog_replace(catalog, &entry, error);
}

static uint32_t request(Supervisor *sv, Camlst *list)
{
    enum {
        CHANGES = CAMLST_ADD | CAMLST_REPLACE | CAMLST_REMOVE | CAMLST_BUILD_INDEX |
                  CAMLST_BUILD_GROUP | CAMLST_DELETE_INDEX
    };
    Error error;
    Catalog *catalog = step_catalog(sv->step, &error);
    if (!catalog)
        return NO_CATALOG;
    if (list->options & (CAMLST_BY_BLOCK | CAMLST_INDEX_ALIAS_OR_LINK)) {
        job_message(sv,
                    "IEC331I LOCATE by block, index aliases and linked catalogs are not supported");
        return CATALOG_ERROR;
    }
    if (!(list->options & CHANGES))
        return locate(sv, catalog, list);
    if (!dsname_check(list->name, &error))
        return BAD_NAME;
    if (camlst_may_change(sv, list->name, &error) && change(sv, catalog, list, &error))
        return 0;
    if (error.code == EEXIST || error.code == ENOENT || error.code == ENOTEMPTY)
        return error.code == ENOTEMPTY ? IS_AN_INDEX : NOT_FOUND;
    job_message(sv, "IEC331I %s", error.text);
    return CATALOG_ERROR;
}

void svc_catalog(Supervisor *sv)
{
    if (fetch32(sv, address24(sv->r[1])) & CAMLST_VSAM) {
        job_message(sv, "IEC331I VSAM catalog requests are not supported");
        sv->r[15] = NO_CATALOG;
        return;
    }
    Camlst list = camlst_fetch(sv);
    sv->r[15] = request(sv, &list);
    sv->r[0] = 0;
}
