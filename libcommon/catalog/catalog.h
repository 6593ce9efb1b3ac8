/*
 * The catalog, which says on what volume a named data set lies, and the volumes themselves. As on
 * the real system the two are separate: an entry may outlive its data set, and a data set need
 * have no entry. The stored form is described in batch370-catalog(5).
 *
 * Each change is atomic and durable, and many processes may make changes at once. With a scratch
 * directory every change goes there, in a layer through which the system shows.
 *
 * The libraries SYS1.LINKLIB, PROCLIB, MACLIB, PARMLIB, SORTLIB and AMODGEN, and SYS2.LINKLIB,
 * PROCLIB and MACLIB, are always cataloged, and the shipped members show through them. Deleting one
 * empties it.
 */
#ifndef CATALOG_CATALOG_H
#define CATALOG_CATALOG_H

#include "base/memory.h"
#include "data/dataset.h"

#define SYSTEM_VOLUME "SYSRES"
#define DEFAULT_VOLUME "PUB000"
#define PARAMETER_LIBRARY "SYS1.PARMLIB"

typedef struct Catalog Catalog;

/* `scratch` may be NULL. Nothing is created until it is needed. */
Catalog *catalog_open(const char *system, const char *scratch, Error *error);
/* For checking JCL: it never writes, so a system library's directory may be missing. */
Catalog *catalog_open_read_only(const char *system, const char *scratch, Error *error);
/* For a confined job: from now on the system libraries can only be read. */
void catalog_protect(Catalog *catalog);
/* Harmless on NULL. */
void catalog_close(Catalog *catalog);

/* Data sets by name: entry and volume together. Most callers need no more than these. */

/*
 * Where a cataloged data set lies. The name may be an alias. `member` is NULL, empty, a member,
 * or a relative generation such as "0" or "-1". Strings go in the arena. DATA_END, with an error
 * that says which, if it is not cataloged or not on its volume.
 */
DataResult catalog_find(Catalog *catalog, const char *dsname, const char *member, Arena *arena,
                        Location *location, Error *error);
/*
 * Makes an empty data set on the volume (NULL for the default) and catalogs it. EEXIST if either
 * has the name.
 */
bool catalog_create(Catalog *catalog, const char *dsname, const char *volume, const Label *label,
                    Arena *arena, Location *location, Error *error);
/* Removes an entry, and a data set's data with it. ENOENT if there is no entry. */
bool catalog_delete(Catalog *catalog, const char *dsname, Error *error);
/* Renames a data set and its entry. ENOENT; EEXIST if the new name is taken. */
bool catalog_rename(Catalog *catalog, const char *dsname, const char *new_name, Error *error);

bool is_system_library(const char *dsname);

enum { SEARCH_LIST_SIZE = 3 };

/*
 * Where to look for a member of "LINKLIB", "PROCLIB", "MACLIB" or "PARMLIB", in order: SYS1's own
 * members, SYS2's, the shipped ones. Gives the count: those with no directory are left out.
 */
size_t catalog_search_list(Catalog *catalog, const char *kind, Arena *arena,
                           Location list[SEARCH_LIST_SIZE]);

/* Entries alone. */

typedef enum { ENTRY_DATA_SET, ENTRY_GROUP, ENTRY_ALIAS } EntryKind;

enum { GROUP_LIMIT = 255 };

typedef struct {
    char name[DSNAME_SIZE];
    EntryKind kind;
    uint32_t created; /* YYYYDDD; 0 is today when adding */
    /* A data set: */
    char volume[VOLSER_SIZE];
    bool tape;
    uint32_t file; /* on its tape */
    /* A generation data group (GDG), whose generations are named NAME.GnnnnVnn: */
    uint32_t limit;
    bool scratch; /* a generation that is rolled off is deleted */
    bool empty;   /* passing the limit rolls off all the old ones, not just the oldest */
    /* An alias: */
    char target[DSNAME_SIZE];
} CatalogEntry;

typedef VECTOR(CatalogEntry) CatalogEntries;

/* The entry of that very name. DATA_END if there is none. */
DataResult catalog_lookup(Catalog *catalog, const char *name, CatalogEntry *entry, Error *error);
/* The same, but for an alias the entry of its target. */
DataResult catalog_locate(Catalog *catalog, const char *name, CatalogEntry *entry, Error *error);
/* EEXIST if the name is taken. A new generation joins its group, and may roll others off. */
bool catalog_add(Catalog *catalog, const CatalogEntry *entry, Error *error);
/* Adds, or changes an entry of the same kind. A group keeps its generations, up to its limit. */
bool catalog_replace(Catalog *catalog, const CatalogEntry *entry, Error *error);
/* Uncatalogs. ENOENT if there is no entry; ENOTEMPTY for a group with generations. */
bool catalog_remove(Catalog *catalog, const char *name, Error *error);
/* Appends the entries that match (all, for NULL), in EBCDIC order. The caller frees the items. */
bool catalog_list(Catalog *catalog, const char *pattern, CatalogEntries *entries, Error *error);

/*
 * In a pattern % or ? is one character, * any run within a qualifier, and ** any run of
 * qualifiers. A pattern also matches the names that go on after it: SYS1 matches SYS1.MACLIB.
 */
bool dsname_matches(const char *pattern, const char *name);

/* Appends a group's generations, newest first. ENOENT if there is no such group. */
bool catalog_generations(Catalog *catalog, const char *group, CatalogEntries *generations,
                         Error *error);
/* Whether the text is a relative generation number: "0", "+1", "-2". */
bool generation_parse(const char *text, int *relative);
/* The name that GROUP(relative) has, given the generations. False if it is older than them all. */
bool generation_name(const char *group, const CatalogEntries *generations, int relative,
                     char name[DSNAME_SIZE]);

/* Volumes alone. Any serial names a volume, which is empty until something is put on it. */

bool volume_holds(Catalog *catalog, const char *volume, const char *dsname);
/* Where the data set lies or would lie, with all its layers. It is `durable`. */
bool volume_location(Catalog *catalog, const char *volume, const char *dsname, Arena *arena,
                     Location *location, Error *error);
/* EEXIST if the volume has the name. */
bool volume_create(Catalog *catalog, const char *volume, const char *dsname, const Label *label,
                   Error *error);
/* ENOENT if the volume has no such data set. */
bool volume_scratch(Catalog *catalog, const char *volume, const char *dsname, Error *error);
bool volume_rename(Catalog *catalog, const char *volume, const char *dsname, const char *new_name,
                   Error *error);
/* Appends a name and volume for each data set on a volume, or with NULL on all, in order. */
bool volume_list(Catalog *catalog, const char *volume, CatalogEntries *data_sets, Error *error);

/* Today as YYYYDDD. */
uint32_t catalog_today(void);

#endif
