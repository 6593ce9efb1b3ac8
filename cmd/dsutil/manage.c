/* dsutil copy, rename, rm and check. */
#include "store.h"

#include "data/records.h"

#include <stdlib.h>
#include <string.h>

bool command_copy(Session *session, char *const *operands, Error *error)
{
    Target from;
    Target to;
    Location source;
    return target_parse(session, operands[0], &from, error) &&
           target_parse(session, operands[1], &to, error) &&
           target_find(session, &from, &source, error) &&
           store(session, &source, &to, false, error);
}

static Library *open_for_change(Session *session, const Target *target, Error *error)
{
    Location location;
    if (!target_find(session, target, &location, error) || !target_lock(session, target, error))
        return NULL;
    return library_open(&location, error);
}

bool command_rename(Session *session, char *const *operands, Error *error)
{
    Target from;
    Target to;
    if (!target_parse(session, operands[0], &from, error) ||
        !target_parse(session, operands[1], &to, error))
        return false;
    if (!from.member[0] && !to.member[0])
        return target_lock(session, &from, error) && target_lock(session, &to, error) &&
               catalog_rename(session->catalog, from.dsname, to.dsname, error);
    if (!from.member[0] || !to.member[0] || strcmp(from.dsname, to.dsname) != 0)
        return error_set(error, "a member is renamed within its library: 'A.B(OLD)' 'A.B(NEW)'");
    Library *library = open_for_change(session, &from, error);
    bool ok = library && library_rename(library, from.member, to.member, error);
    library_close(library);
    return ok;
}

static bool remove_target(Session *session, const Target *target, Error *error)
{
    if (target->member[0]) {
        Library *library = open_for_change(session, target, error);
        bool ok = library && library_remove(library, target->member, error);
        library_close(library);
        return ok;
    }
    const char *volume = pattern_of(session, session->options.volser);
    return target_lock(session, target, error) &&
           (volume ? volume_scratch(session->catalog, volume, target->dsname, error)
                   : catalog_delete(session->catalog, target->dsname, error));
}

bool command_rm(Session *session, char *const *operands, Error *error)
{
    for (Target target; *operands; operands++)
        if (!target_parse(session, *operands, &target, error) ||
            !remove_target(session, &target, error))
            return false;
    return true;
}

static void complain(Session *session, const char *name, const char *problem)
{
    print_line("%s\t%s", name, problem);
    session->partly_failed = true;
}

static bool read_through(BlockFile *file, Error *error)
{
    Block block;
    DataResult result = DATA_FAILED;
    while (file && (result = blocks_read(file, &block, error)) == DATA_OK) {
    }
    blocks_abandon(file);
    return result == DATA_END;
}

static bool check_members(Session *session, const Location *location, Error *error)
{
    Library *library = library_open(location, error);
    MemberNames names = {0};
    bool ok = library && library_list(library, &names, error);
    for (size_t i = 0; ok && i < names.count; i++) {
        Member member;
        DataResult found = library_find(library, names.items[i].text, &member, error);
        if (found == DATA_FAILED ||
            (found == DATA_OK && member.kind == MEMBER_STORED &&
             !read_through(library_read(library, &member, ACCESS_READ, NULL, error), error)))
            complain(session,
                     arena_printf(&session->staging.arena, "%s(%s)", location_name(location),
                                  names.items[i].text),
                     error->text);
    }
    free(names.items);
    library_close(library);
    return ok;
}

static void check_entry(Session *session, const CatalogEntry *entry)
{
    Location location;
    Error error;
    if (entry->kind == ENTRY_GROUP || entry->tape)
        return;
    if (catalog_find(session->catalog, entry->name, NULL, &session->staging.arena, &location,
                     &error) != DATA_OK ||
        !(dataset_is_library(&location)
              ? check_members(session, &location, &error)
              : read_through(blocks_open(&location, ACCESS_READ, NULL, &error), &error)))
        complain(session, entry->name, error.text);
}

static void check_on_volume(Session *session, const CatalogEntry *found)
{
    CatalogEntry entry;
    Error error;
    DataResult result = catalog_lookup(session->catalog, found->name, &entry, &error);
    if (result == DATA_END || (result == DATA_OK && strcmp(entry.volume, found->volume) != 0))
        complain(session, found->name,
                 arena_printf(&session->staging.arena, "on volume %s, but not cataloged there",
                              found->volume));
}

bool command_check(Session *session, char *const *operands, Error *error)
{
    const char *pattern = pattern_of(session, operands[0]);
    CatalogEntries entries = {0};
    CatalogEntries on_volumes = {0};
    bool ok = catalog_list(session->catalog, pattern, &entries, error) &&
              volume_list(session->catalog, NULL, &on_volumes, error);
    for (size_t i = 0; ok && i < entries.count; i++)
        check_entry(session, &entries.items[i]);
    for (size_t i = 0; ok && i < on_volumes.count; i++)
        if (!pattern || dsname_matches(pattern, on_volumes.items[i].name))
            check_on_volume(session, &on_volumes.items[i]);
    free(entries.items);
    free(on_volumes.items);
    return ok;
}
