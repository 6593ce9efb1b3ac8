/* The file that holds one catalog entry, in the topmost layer that has one. */
#include "catalog/internal.h"

#include "base/file.h"
#include "base/number.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HEADING "batch370-catalog"

enum { CATALOG_VERSION = 1, LARGEST_FILE = 256 * 1024 };

/* The words of a line. The first three are the same for every kind. */
enum { WORD_KIND, WORD_NAME, WORD_CREATED, WORD_OWN, MOST_WORDS = WORD_OWN + 3 };

static bool number_word(const char *word, uint64_t most, uint32_t *value)
{
    uint64_t number;
    if (!parse_number(word, most, &number))
        return false;
    *value = (uint32_t)number;
    return true;
}

static bool flag_word(const char *word, const char *yes, const char *no, bool *value)
{
    *value = strcmp(word, yes) == 0;
    return *value || strcmp(word, no) == 0;
}

static bool parse_entry(char *line, CatalogEntry *entry)
{
    const char *words[MOST_WORDS + 1];
    for (size_t i = 0; i < COUNT_OF(words); i++)
        words[i] = line ? strsep(&line, " ") : "";
    const char *const *own = words + WORD_OWN;
    if (*words[MOST_WORDS] || !name_unescape(entry->name, sizeof entry->name, words[WORD_NAME]) ||
        !number_word(words[WORD_CREATED], UINT32_MAX, &entry->created))
        return false;
    if (strcmp(words[WORD_KIND], "dataset") == 0)
        return name_unescape(entry->volume, sizeof entry->volume, own[0]) &&
               flag_word(own[1], "tape", "disk", &entry->tape) &&
               number_word(own[2], UINT32_MAX, &entry->file);
    if (strcmp(words[WORD_KIND], "group") == 0) {
        entry->kind = ENTRY_GROUP;
        return number_word(own[0], GROUP_LIMIT, &entry->limit) &&
               flag_word(own[1], "scratch", "noscratch", &entry->scratch) &&
               flag_word(own[2], "empty", "noempty", &entry->empty);
    }
    entry->kind = ENTRY_ALIAS;
    return strcmp(words[WORD_KIND], "alias") == 0 &&
           name_unescape(entry->target, sizeof entry->target, own[0]);
}

bool entry_file_parse(char *text, CatalogEntries *entries, Error *error)
{
    const char *heading = strsep(&text, "\n");
    uint64_t version;
    if (!text || strncmp(heading, HEADING " ", sizeof HEADING) != 0 ||
        !parse_number(heading + sizeof HEADING, UINT32_MAX, &version))
        return error_code(error, DATA_DAMAGED, "it is not a catalog entry");
    if (version != CATALOG_VERSION)
        return error_code(error, DATA_DAMAGED, "it is of version %u, and this release reads %d",
                          (unsigned)version, CATALOG_VERSION);
    while (*text) {
        char *line = strsep(&text, "\n");
        CatalogEntry *entry = VECTOR_PUSH(entries);
        if (!text || !parse_entry(line, entry) ||
            (entries->count > 1 &&
             (entries->items[0].kind != ENTRY_GROUP || entry->kind != ENTRY_DATA_SET)))
            return error_code(error, DATA_DAMAGED, "line %zu is damaged", entries->count + 1);
    }
    return true;
}

DataResult entry_file_read(Catalog *catalog, const char *name, CatalogEntries *entries,
                           Error *error)
{
    entries->count = 0;
    if (!*name || strlen(name) >= DSNAME_SIZE)
        return DATA_END;
    for (size_t layer = 0; layer < catalog->layers; layer++) {
        CatalogPath path = catalog_path(catalog->roots[layer], "catalog", name, NULL);
        Buffer text = {0};
        bool ok = file_read(path.text, LARGEST_FILE, &text, error) &&
                  (entry_file_parse(buffer_text(&text), entries, error) ||
                   error_prefix(error, "the catalog entry %s", path.text));
        buffer_free(&text);
        if (ok)
            return entries->count ? DATA_OK : DATA_END;
        if (error->code != ENOENT)
            return DATA_FAILED;
    }
    return DATA_END;
}

static void write_entry(Buffer *out, const CatalogEntry *entry)
{
    char name[ESCAPED_NAME_SIZE], other[ESCAPED_NAME_SIZE];
    name_escape(name, entry->name);
    name_escape(other, entry->kind == ENTRY_ALIAS ? entry->target : entry->volume);
    if (entry->kind == ENTRY_DATA_SET)
        buffer_printf(out, "dataset %s %u %s %s %u\n", name, entry->created, other,
                      entry->tape ? "tape" : "disk", entry->file);
    else if (entry->kind == ENTRY_GROUP)
        buffer_printf(out, "group %s %u %u %s %s\n", name, entry->created, entry->limit,
                      entry->scratch ? "scratch" : "noscratch", entry->empty ? "empty" : "noempty");
    else
        buffer_printf(out, "alias %s %u %s\n", name, entry->created, other);
}

static bool store(Catalog *catalog, const char *name, const CatalogEntries *entries, Error *error)
{
    Buffer text = {0};
    buffer_printf(&text, HEADING " %d\n", CATALOG_VERSION);
    for (size_t i = 0; i < entries->count; i++)
        write_entry(&text, &entries->items[i]);
    CatalogPath path = catalog_path(catalog->roots[0], "catalog", name, NULL);
    bool ok = file_replace(path.text, text.data, text.length, !catalog_has_scratch(catalog), error);
    buffer_free(&text);
    return ok;
}

bool entry_file_write(Catalog *catalog, const CatalogEntries *entries, Error *error)
{
    return store(catalog, entries->items[0].name, entries, error);
}

/* In a scratch layer a file with no entry in it hides the system's. */
bool entry_file_remove(Catalog *catalog, const char *name, Error *error)
{
    if (catalog_has_scratch(catalog))
        return store(catalog, name, &(CatalogEntries){0}, error);
    CatalogPath path = catalog_path(catalog->roots[0], "catalog", name, NULL);
    if (unlink(path.text) != 0)
        return error_errno(error, "cannot remove %s", path.text);
    return sync_parent(path.text, error);
}
