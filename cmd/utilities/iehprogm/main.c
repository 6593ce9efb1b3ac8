/* IEHPROGM scratches and renames data sets and members, and changes the catalog. */
#include "statement.h"
#include "volume.h"

#include <stdlib.h>

static bool outcome(Utility *utility, bool ok, const char *verb, const char *message)
{
    if (ok)
        utility_print(utility, "NORMAL END OF TASK RETURNED FROM %s", verb);
    return ok || utility_problem(utility, utility->kind->fault_code, "%s %s: %s ... UNUSUAL END",
                                 message, verb, utility->error.text);
}

/* The data set and volume that a statement names. NULL after a failure. */
static Catalog *take_data_set(Utility *utility, const Operand *operands, const char *keyword,
                              CatalogEntry *entry)
{
    *entry = (CatalogEntry){0};
    return operand_dsname(utility, operand_require(utility, operands, keyword), entry->name) &&
                   operand_volume(utility, operands, entry)
               ? utility_catalog(utility)
               : NULL;
}

/* Removes the member, or with a new name renames it. */
static bool change_member(Utility *utility, Catalog *catalog, const CatalogEntry *entry,
                          const char *name, const char *new_name)
{
    Error *error = &utility->error;
    Location location;
    if (!volume_holds(catalog, entry->volume, entry->name))
        return error_set(error, "%s is not on volume %s", entry->name, entry->volume);
    Library *library =
        volume_location(catalog, entry->volume, entry->name, &utility->arena, &location, error)
            ? library_open(&location, error)
            : NULL;
    bool ok = library && (new_name ? library_rename(library, name, new_name, error)
                                   : library_remove(library, name, error));
    library_close(library);
    return ok;
}

static bool scratch(Utility *utility, Catalog *catalog, const CatalogEntry *entry)
{
    return step_reserve(utility->step, entry->name, true, &utility->error) &&
           volume_scratch(catalog, entry->volume, entry->name, &utility->error);
}

/* Temporary data sets, which SYS asks for, are on no volume here. */
static bool scratch_volume(Utility *utility, const Operand *operands)
{
    CatalogEntry volume = {0};
    CatalogEntries all = {0};
    Catalog *catalog =
        operand_require(utility, operands, "VOL") && operand_volume(utility, operands, &volume)
            ? utility_catalog(utility)
            : NULL;
    if (!catalog)
        return false;
    bool ok = operand_has_word(operands, "SYS") ||
              volume_list(catalog, volume.volume, &all, &utility->error);
    for (size_t i = 0; ok && i < all.count; i++) {
        ok = scratch(utility, catalog, &all.items[i]);
        if (ok)
            utility_print(utility, "%-44s SCRATCHED", all.items[i].name);
    }
    free(all.items);
    return outcome(utility, ok, "SCRATCH", "IEH207I");
}

static bool scratch_statement(void *context, const Operand *operands)
{
    Utility *utility = context;
    if (operand_has_word(operands, "VTOC"))
        return scratch_volume(utility, operands);
    CatalogEntry entry;
    char member[MEMBER_SIZE] = "";
    Catalog *catalog = take_data_set(utility, operands, "DSNAME", &entry);
    return catalog && operand_name(utility, operand_find(operands, "MEMBER"), member) &&
           outcome(utility,
                   member[0] ? change_member(utility, catalog, &entry, member, NULL)
                             : scratch(utility, catalog, &entry),
                   "SCRATCH", "IEH207I");
}

static bool rename_statement(void *context, const Operand *operands)
{
    Utility *utility = context;
    CatalogEntry entry;
    char member[MEMBER_SIZE] = "";
    char name[DSNAME_SIZE];
    Catalog *catalog = take_data_set(utility, operands, "DSNAME", &entry);
    const Operand *new_name = catalog ? operand_require(utility, operands, "NEWNAME") : NULL;
    if (!new_name || !operand_name(utility, operand_find(operands, "MEMBER"), member) ||
        !(member[0] ? operand_name(utility, new_name, name)
                    : operand_dsname(utility, new_name, name)))
        return false;
    bool ok = member[0]
                  ? change_member(utility, catalog, &entry, member, name)
                  : step_reserve(utility->step, entry.name, true, &utility->error) &&
                        volume_rename(catalog, entry.volume, entry.name, name, &utility->error);
    return outcome(utility, ok, "RENAME", "IEH207I");
}

static bool catlg_statement(void *context, const Operand *operands)
{
    Utility *utility = context;
    CatalogEntry entry;
    Catalog *catalog = take_data_set(utility, operands, "DSNAME", &entry);
    return catalog && operand_require(utility, operands, "VOL") &&
           outcome(utility, catalog_add(catalog, &entry, &utility->error), "CATLG", "IEH210I");
}

/* As on the real system, a name that is not cataloged draws a message but no return code. */
static bool uncatlg_statement(void *context, const Operand *operands)
{
    Utility *utility = context;
    CatalogEntry entry;
    Catalog *catalog = take_data_set(utility, operands, "DSNAME", &entry);
    bool ok = catalog && catalog_remove(catalog, entry.name, &utility->error);
    if (catalog && !ok && utility->error.code == ENOENT)
        return !utility_problem(
            utility, 0, "IEH210I %s IS NOT A CATALOGED DATA SET  ... UNUSUAL END", entry.name);
    return catalog && outcome(utility, ok, "UNCATLG", "IEH210I");
}

static bool bldg_statement(void *context, const Operand *operands)
{
    Utility *utility = context;
    CatalogEntry entry;
    Catalog *catalog = take_data_set(utility, operands, "INDEX", &entry);
    const Operand *limit = catalog ? operand_require(utility, operands, "ENTRIES") : NULL;
    entry.kind = ENTRY_GROUP;
    entry.scratch = operand_has_word(operands, "DELETE");
    entry.empty = operand_has_word(operands, "EMPTY");
    return limit && operand_number(utility, limit, 1, GROUP_LIMIT, &entry.limit) &&
           outcome(utility, catalog_add(catalog, &entry, &utility->error), "BLDG", "IEH210I");
}

/* Any name can be cataloged without an index, so there is none to build. */
static bool bldx_statement(void *context, const Operand *operands)
{
    CatalogEntry entry;
    return take_data_set(context, operands, "INDEX", &entry) && outcome(context, true, "BLDX", "");
}

static bool dltx_statement(void *context, const Operand *operands)
{
    Utility *utility = context;
    CatalogEntry named;
    CatalogEntry entry;
    Catalog *catalog = take_data_set(utility, operands, "INDEX", &named);
    if (!catalog)
        return false;
    DataResult found = catalog_lookup(catalog, named.name, &entry, &utility->error);
    bool ok =
        found == DATA_END ||
        (found == DATA_OK && (entry.kind == ENTRY_GROUP
                                  ? catalog_remove(catalog, entry.name, &utility->error)
                                  : error_set(&utility->error, "%s is not an index", entry.name)));
    return outcome(utility, ok, "DLTX", "IEH210I");
}

static bool unsupported_statement(void *context, const Operand *operands)
{
    return utility_reject(context, FAULT_VERB, operands->spot,
                          "index aliases, control volumes and passwords are not supported");
}

static const Verb verbs[] = {
    {"SCRATCH", "DSNAME VTOC VOL PURGE MEMBER SYS", scratch_statement},
    {"RENAME", "DSNAME VOL NEWNAME MEMBER", rename_statement},
    {"CATLG", "DSNAME VOL CVOL", catlg_statement},
    {"UNCATLG", "DSNAME CVOL", uncatlg_statement},
    {"BLDG", "INDEX ENTRIES CVOL EMPTY DELETE", bldg_statement},
    {"BLDX", "INDEX CVOL", bldx_statement},
    {"DLTX", "INDEX CVOL", dltx_statement},
    {"BLDA DLTA CONNECT RELEASE ADD REPLACE DELETEP LIST", NULL, unsupported_statement},
    {0},
};

static void run(Utility *utility)
{
    statements_run(utility, "SYSIN", verbs, utility);
    utility_print(utility, "UTILITY END");
}

int main(int argc, char **argv)
{
    static const UtilityKind kind = {
        .name = "iehprogm",
        .title = "SYSTEM SUPPORT UTILITIES ---- IEHPROGM",
        .messages = {"IEH202I", "IEH201I", "IEH202I", "IEH202I", "IEH203I", "IEH212I"},
        .fault_code = 8,
        .run = run,
    };
    return utility_main(&kind, argc, argv);
}
