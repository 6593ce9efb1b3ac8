/* The binder's first half: matching each input's symbols with those so far. */
#include "module/binder.h"

#include <stdlib.h>
#include <string.h>

/* Two cards can claim a whole table of ESDIDs, so the size of the input is no limit on memory. */
enum { MOST_INPUT_SYMBOLS = 1 << 22 };

static BoundSymbol *new_symbol(Binder *binder, const char *name, EsdType type)
{
    BoundSymbol *symbol = ARENA_NEW(&binder->arena, BoundSymbol);
    copy_string(symbol->esd.name, sizeof symbol->esd.name, name);
    symbol->esd.type = type;
    *VECTOR_PUSH(&binder->symbols) = symbol;
    symbol->esdid = (uint16_t)binder->symbols.count;
    return symbol;
}

static BoundSymbol *named_symbol(Binder *binder, Map *names, const char *name, EsdType type)
{
    void **slot = map_slot(names, name, strlen(name));
    if (!*slot)
        *slot = new_symbol(binder, name, type);
    return *slot;
}

BoundSymbol *binder_find(const Binder *binder, const char *name)
{
    return map_get(&binder->names, name, strlen(name));
}

BoundSymbol *binder_refer(Binder *binder, const char *name)
{
    return named_symbol(binder, &binder->names, name, ESD_EXTERNAL);
}

static void report(const Binder *binder, BindConflict conflict, const char *name)
{
    if (binder->conflict)
        binder->conflict(binder->context, conflict, name);
}

void binder_stretch(Binder *binder, BoundSymbol *section, uint32_t length)
{
    if (length > section->esd.length) {
        binder->size += length - section->esd.length;
        section->esd.length = MIN(length, (uint32_t)MODULE_ADDRESS_LIMIT);
    }
}

static Binding define_section(Binder *binder, BoundSymbol *section, const EsdSymbol *from)
{
    if (section->esd.type != ESD_COMMON)
        *VECTOR_PUSH(&binder->sections) = section;
    section->esd.type = from->type;
    section->esd.segment = binder->segment ? binder->segment : MODULE_ROOT_SEGMENT;
    section->esd.modes = from->modes;
    binder_stretch(binder, section, from->length);
    return (Binding){section, true};
}

static Binding bind_section(Binder *binder, const EsdSymbol *from)
{
    if (from->type == ESD_PRIVATE)
        return define_section(binder, new_symbol(binder, "", ESD_PRIVATE), from);
    BoundSymbol *known = binder_refer(binder, from->name);
    if (known->esd.type == ESD_LABEL) {
        report(binder, BIND_DEFINED_TWICE, from->name);
        return define_section(binder, new_symbol(binder, from->name, ESD_SECTION), from);
    }
    if (known->esd.type == ESD_SECTION) {
        if (from->type == ESD_COMMON && from->length > known->esd.length) {
            report(binder, BIND_COMMON_LONGER, from->name);
            binder_stretch(binder, known, from->length);
        }
        return (Binding){known, false};
    }
    if (from->type == ESD_SECTION && known->esd.length > from->length)
        report(binder, BIND_COMMON_LONGER, from->name);
    return define_section(binder, known, from);
}

static BoundSymbol *bind_reference(Binder *binder, const EsdSymbol *from)
{
    EsdType type = from->type == ESD_WEAK ? ESD_WEAK : ESD_EXTERNAL;
    BoundSymbol *known = named_symbol(binder, &binder->names, from->name, type);
    if (known->esd.type == ESD_WEAK)
        known->esd.type = type;
    known->esd.never_call |= from->never_call;
    return known;
}

static BoundSymbol *bind_pseudo(Binder *binder, const EsdSymbol *from)
{
    BoundSymbol *known = named_symbol(binder, &binder->pseudo_names, from->name, ESD_PSEUDO);
    known->esd.length = MAX(known->esd.length, from->length);
    known->esd.alignment |= from->alignment;
    return known;
}

/* A label goes with its section. If that was dropped, what used the label must find another. */
static BoundSymbol *bind_label(Binder *binder, const BinderInput *input, const EsdSymbol *from,
                               bool used)
{
    const EsdSymbol *section = module_symbol(&input->module, from->section);
    if (!section || !input->bindings[from->section].kept)
        return used ? bind_reference(binder, from) : NULL;
    BoundSymbol *owner = input->bindings[from->section].symbol;
    BoundSymbol *label = binder_refer(binder, from->name);
    uint32_t offset = from->address - section->address;
    if (esd_is_reference(label->esd.type)) {
        label->esd.type = ESD_LABEL;
        label->owner = owner;
        label->offset = offset;
    } else if (bound_section(label) != owner || label->offset != offset) {
        report(binder, BIND_DEFINED_TWICE, from->name);
    }
    return label;
}

static int compare_places(const void *a, const void *b)
{
    const EsdSymbol *x = *(const EsdSymbol *const *)a, *y = *(const EsdSymbol *const *)b;
    if (x->segment != y->segment)
        return x->segment < y->segment ? -1 : 1;
    if (x->address != y->address)
        return x->address < y->address ? -1 : 1;
    return (x > y) - (x < y);
}

/* Marks, by ESDID, what something refers to. With `kept_only`, dropped sections do not count. */
static bool *find_used(const BinderInput *input, bool kept_only)
{
    const Module *module = &input->module;
    bool *used = xcalloc(module->symbols.count + 1, sizeof *used);
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        if (item->type != RLD_PSEUDO_LENGTH && (!kept_only || input->bindings[item->section].kept))
            used[item->target] = true;
    }
    for (size_t i = 0; i < module->symbols.count; i++)
        if (module_symbol(module, module->symbols.items[i].section))
            used[module->symbols.items[i].section] = true;
    used[module->entry_section] = true;
    return used;
}

/* A linked module's sections keep their order in storage, which need not be that of its CESD. */
static void bind_sections(Binder *binder, BinderInput *input)
{
    const Module *module = &input->module;
    const EsdSymbol **sections = xcalloc(module->symbols.count + 1, sizeof *sections);
    bool *used = find_used(input, false);
    size_t count = 0;
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        bool empty = symbol->type == ESD_PRIVATE && symbol->length == 0 && !used[i + 1];
        if (esd_is_section(symbol->type) && !symbol->overlay_table && !empty)
            sections[count++] = symbol;
    }
    if (module->linked)
        qsort(sections, count, sizeof *sections, compare_places);
    for (size_t i = 0; i < count; i++)
        input->bindings[sections[i] - module->symbols.items + 1] =
            bind_section(binder, sections[i]);
    free(used);
    free(sections);
}

static void bind_others(Binder *binder, BinderInput *input)
{
    bool *used = find_used(input, true);
    for (size_t esdid = 1; esdid <= input->module.symbols.count; esdid++) {
        const EsdSymbol *symbol = &input->module.symbols.items[esdid - 1];
        if (symbol->type == ESD_LABEL)
            input->bindings[esdid].symbol = bind_label(binder, input, symbol, used[esdid]);
        else if (symbol->type == ESD_PSEUDO)
            input->bindings[esdid].symbol = bind_pseudo(binder, symbol);
        else if (esd_is_reference(symbol->type))
            input->bindings[esdid].symbol = bind_reference(binder, symbol);
    }
    free(used);
}

static void bind_entry(Binder *binder, const BinderInput *input)
{
    const Module *module = &input->module;
    if (binder->entry)
        return;
    if (module->entry_section) {
        binder->entry = input->bindings[module->entry_section].symbol;
        binder->entry_offset =
            module->entry - module_symbol(module, module->entry_section)->address;
    } else if (module->entry_name[0]) {
        binder->entry = binder_refer(binder, module->entry_name);
        binder->entry_offset = 0;
    }
}

static bool check_esdids(const Module *module, Error *error)
{
    if (module->linked && module->symbols.count == 0)
        return error_set(error, "the module has no CESD: it was made not editable");
    for (size_t i = 0; i < module->text.count; i++)
        if (!module_symbol(module, module->text.items[i].section))
            return error_set(error, "the text at %06X is in no section",
                             module->text.items[i].address);
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        if (!module_symbol(module, item->section) ||
            (item->type != RLD_PSEUDO_LENGTH && !module_symbol(module, item->target)))
            return error_set(error, "the address constant at %06X has an unknown ESDID",
                             item->address);
    }
    return true;
}

bool binder_add(Binder *binder, Module *module, Error *error)
{
    if (!check_esdids(module, error)) {
        module_free(module);
        return false;
    }
    BinderInput *input = VECTOR_PUSH(&binder->inputs);
    input->module = *module;
    input->bindings = arena_alloc(&binder->arena, (module->symbols.count + 1) * sizeof(Binding));
    *module = (Module){0};
    bind_sections(binder, input);
    bind_others(binder, input);
    bind_entry(binder, input);
    if (binder->symbols.count > MODULE_MOST_SYMBOLS)
        return error_set(error, "more than %d external symbols", MODULE_MOST_SYMBOLS);
    binder->input_symbols += input->module.symbols.count;
    if (binder->input_symbols > MOST_INPUT_SYMBOLS)
        return error_set(error, "the input modules have more than %d ESDIDs", MOST_INPUT_SYMBOLS);
    if (binder->size > MODULE_MOST_TEXT)
        return error_set(error, "the program does not fit in 16 MB");
    return true;
}

void binder_commons_last(Binder *binder)
{
    BoundSymbol **commons = xcalloc(binder->sections.count + 1, sizeof *commons);
    size_t others = 0, count = 0;
    for (size_t i = 0; i < binder->sections.count; i++) {
        BoundSymbol *section = binder->sections.items[i];
        if (section->esd.type == ESD_COMMON)
            commons[count++] = section;
        else
            binder->sections.items[others++] = section;
    }
    for (size_t i = 0; i < count; i++)
        binder->sections.items[others + i] = commons[i];
    free(commons);
}

void binder_free(Binder *binder)
{
    for (size_t i = 0; i < binder->inputs.count; i++)
        module_free(&binder->inputs.items[i].module);
    free(binder->inputs.items);
    free(binder->symbols.items);
    free(binder->sections.items);
    map_free(&binder->names);
    map_free(&binder->pseudo_names);
    arena_free(&binder->arena);
    *binder = (Binder){0};
}
