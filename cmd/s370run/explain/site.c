/* Finding the module, section, statement and field at an address. */
#include "explain/site.h"

#include "base/diag.h"
#include "module/overlay.h"

#include <stdlib.h>
#include <string.h>

/* A module may be deleted at any time, so its map is known by a copy of the stored form. */
typedef struct {
    const void *seen_at;
    Buffer stored;
    SourceMap map;
} Unpacked;

struct Explainer {
    VECTOR(Unpacked *) maps;
};

enum { SAMPLE = 256 };

Explainer *explainer_open(void)
{
    return xcalloc(1, sizeof(Explainer));
}

void explainer_close(Explainer *explainer)
{
    if (!explainer)
        return;
    for (size_t i = 0; i < explainer->maps.count; i++) {
        buffer_free(&explainer->maps.items[i]->stored);
        source_free(&explainer->maps.items[i]->map);
        free(explainer->maps.items[i]);
    }
    free(explainer->maps.items);
    free(explainer);
}

static int compare_statements(const void *a, const void *b)
{
    const SourceStatement *x = a, *y = b;
    if (x->section != y->section)
        return x->section < y->section ? -1 : 1;
    if (x->address != y->address)
        return x->address < y->address ? -1 : 1;
    return (x->number > y->number) - (x->number < y->number);
}

/* A trace asks at every instruction, so a map that has not moved is only sampled. */
static const SourceMap *unpack(Explainer *explainer, const Buffer *stored)
{
    for (size_t i = 0; i < explainer->maps.count; i++) {
        Unpacked *known = explainer->maps.items[i];
        size_t compared = known->seen_at == stored->data ? SAMPLE : SIZE_MAX;
        if (known->stored.length == stored->length &&
            memcmp(known->stored.data, stored->data, MIN(compared, stored->length)) == 0) {
            known->seen_at = stored->data;
            return &known->map;
        }
    }
    Unpacked *added = *VECTOR_PUSH(&explainer->maps) = xcalloc(1, sizeof(Unpacked));
    SourceMap *map = &added->map;
    Error ignored;
    added->seen_at = stored->data;
    buffer_append(&added->stored, stored->data, stored->length);
    if (!source_decode(map, stored->data, stored->length, &ignored))
        source_free(map);
    if (map->statements.count)
        qsort(map->statements.items, map->statements.count, sizeof(SourceStatement),
              compare_statements);
    return map;
}

static bool is_in_storage(const Scene *scene, const LoadedModule *loaded, const EsdSymbol *section)
{
    if (section->segment <= MODULE_ROOT_SEGMENT)
        return true;
    uint32_t entry = loaded->address + SEGTAB_HEADER + (section->segment - 1U) * SEGTAB_ENTRY;
    uint32_t status = storage_get32(scene->cpu->storage, entry) & SEGMENT_ABSENT;
    return status == SEGMENT_IN_STORAGE || status == SEGMENT_CALLED;
}

static const SourceStatement *find_statement(const SourceMap *map, uint16_t section,
                                             uint32_t offset)
{
    SourceStatement key = {.section = section, .address = offset, .number = UINT32_MAX};
    size_t low = 0, high = map->statements.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_statements(&map->statements.items[middle], &key) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    const SourceStatement *found = low ? &map->statements.items[low - 1] : NULL;
    return found && found->section == section && offset - found->address < found->length ? found
                                                                                         : NULL;
}

static uint16_t section_esdid(const Site *site)
{
    return (uint16_t)(site->section - site->loaded->module->symbols.items + 1);
}

Site site_at(Explainer *explainer, const Scene *scene, uint32_t address)
{
    Site site = {.address = address & ADDRESS_MASK};
    for (size_t i = 0; i < scene->module_count && !site.loaded; i++) {
        const LoadedModule *loaded = &scene->modules[i];
        if (loaded->module && site.address - loaded->address < loaded->module->length)
            site.loaded = loaded;
    }
    if (!site.loaded)
        return site;
    const Module *module = site.loaded->module;
    site.offset = site.address - site.loaded->address;
    for (size_t i = 0; i < module->symbols.count && !site.section; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        if (esd_is_section(symbol->type) && site.offset - symbol->address < symbol->length &&
            is_in_storage(scene, site.loaded, symbol))
            site.section = symbol;
    }
    if (site.section && module->source.length) {
        site.source = unpack(explainer, &module->source);
        site.statement = find_statement(site.source, section_esdid(&site), site.offset);
    }
    return site;
}

/* One that starts there beats one that only covers it, and then the nearer length wins. */
static uint64_t mismatch(const SourceField *field, uint32_t offset, uint32_t length)
{
    return (uint64_t)(field->address != offset) << 32 |
           (MAX(field->length, length) - MIN(field->length, length));
}

const SourceField *site_field(const Site *site, uint32_t length)
{
    const SourceField *best = NULL;
    for (size_t i = 0; site->source && i < site->source->fields.count; i++) {
        const SourceField *field = &site->source->fields.items[i];
        if (field->section == section_esdid(site) &&
            site->offset - field->address < field->length &&
            (!best ||
             mismatch(field, site->offset, length) <= mismatch(best, site->offset, length)))
            best = field;
    }
    return best;
}

/* Compilers that make nameless sections give each function an entry name. */
static const EsdSymbol *nearest_name(const Site *site)
{
    const Module *module = site->loaded->module;
    const EsdSymbol *best = site->section;
    for (size_t i = 0; !site->section->name[0] && i < module->symbols.count; i++) {
        const EsdSymbol *label = &module->symbols.items[i];
        if (label->type == ESD_LABEL && label->section == section_esdid(site) &&
            label->address <= site->offset && label->address >= best->address)
            best = label;
    }
    return best;
}

void site_append_name(const Site *site, Buffer *out)
{
    if (!site->loaded) {
        buffer_printf(out, "address %06X", site->address);
        return;
    }
    append_trimmed(out, site->loaded->name);
    buffer_printf(out, "+%X", site->offset);
    const EsdSymbol *symbol = site->section ? nearest_name(site) : NULL;
    if (!symbol || !symbol->name[0] ||
        (symbol->address == 0 && strcmp(symbol->name, site->loaded->name) == 0))
        return;
    buffer_string(out, " (");
    append_trimmed(out, symbol->name);
    buffer_printf(out, "+%X)", site->offset - symbol->address);
}

void site_append_line(const Site *site, Buffer *out)
{
    if (site->statement) {
        append_trimmed(out, site->statement->file);
        buffer_printf(out, ":%u", site->statement->line);
    }
}

void append_trimmed(Buffer *out, const char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    append_printable(out, text, length);
}
