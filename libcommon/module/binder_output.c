/*
 * The binder's second half: addresses, text and constants.
 *
 * The sections are laid end to end in one work area, whatever their segments, and a mark for each
 * doubleword says whether it has text. Long stretches without any stay out of the module, so that
 * a large array costs nothing on disk.
 */
#include "module/binder.h"

#include "module/source.h"

#include <stdlib.h>
#include <string.h>

enum { DOUBLEWORD = 8, PAGE = 4096, LEAST_HOLE = 1024 / DOUBLEWORD };

typedef struct {
    Binder *binder;
    Module *output;
    uint8_t *bytes, *marks;
    size_t *starts; /* of each section in `bytes`, by output ESDID */
    SourceMap source;
} Work;

uint32_t binder_place(Binder *binder, unsigned segment, uint32_t origin)
{
    for (size_t i = 0; i < binder->sections.count; i++) {
        BoundSymbol *section = binder->sections.items[i];
        if (section->esd.segment != segment)
            continue;
        if (section->page_aligned)
            origin = (origin + PAGE - 1) / PAGE * PAGE;
        section->esd.address = origin;
        origin += doubleword_up(section->esd.length);
    }
    binder->length = MAX(binder->length, origin);
    return origin;
}

static bool place_pseudo_registers(Binder *binder, Error *error)
{
    uint32_t next = 0;
    for (size_t i = 0; i < binder->symbols.count; i++) {
        EsdSymbol *symbol = &binder->symbols.items[i]->esd;
        if (symbol->type != ESD_PSEUDO)
            continue;
        symbol->address = (next + symbol->alignment) & ~(uint32_t)symbol->alignment;
        next = symbol->address + symbol->length;
        if (next >= MODULE_ADDRESS_LIMIT)
            return error_set(error, "the pseudo-registers do not fit in 16 MB");
    }
    binder->pseudo_length = next;
    return true;
}

static void copy_symbols(const Binder *binder, Module *output)
{
    for (size_t i = 0; i < binder->symbols.count; i++) {
        const BoundSymbol *bound = binder->symbols.items[i];
        EsdSymbol symbol = bound->esd;
        if (bound->owner) {
            symbol.address = bound_address(bound);
            symbol.section = bound->owner->esdid;
            symbol.segment = bound->owner->esd.segment;
        }
        module_add_symbol(output, &symbol);
    }
}

/* The section in which an input's address now lies, and the offset there; NULL if it is gone. */
static const BoundSymbol *locate(const BinderInput *input, uint16_t esdid, uint32_t address,
                                 uint32_t *offset)
{
    const EsdSymbol *from = module_symbol(&input->module, esdid);
    if (!from || !input->bindings[esdid].kept)
        return NULL;
    const BoundSymbol *section = input->bindings[esdid].symbol;
    *offset = address - from->address;
    return *offset < doubleword_up(section->esd.length) ? section : NULL;
}

/* Marks bytes of a section as text, and gives their place in the work area. */
static uint8_t *claim(Work *work, const BoundSymbol *section, uint32_t offset, uint32_t length)
{
    size_t start = work->starts[section->esdid] + offset;
    size_t first = start / DOUBLEWORD, last = (start + length - 1) / DOUBLEWORD;
    memset(work->marks + first, true, last - first + 1);
    return work->bytes + start;
}

static void gather_text(Work *work, const BinderInput *input)
{
    const Module *module = &input->module;
    for (size_t i = 0; i < module->text.count; i++) {
        const TextPiece *piece = &module->text.items[i];
        uint32_t offset;
        const BoundSymbol *section = locate(input, piece->section, piece->address, &offset);
        if (!section)
            continue;
        uint32_t length = MIN(piece->length, doubleword_up(section->esd.length) - offset);
        memcpy(claim(work, section, offset, length), module->bytes.data + piece->offset, length);
    }
}

/* An A-type constant moves with its target. The other kinds are given their whole value. */
static void set_constant(const Binder *binder, const RldItem *item, const BoundSymbol *section,
                         const BoundSymbol *target, uint32_t old_address, uint8_t *field)
{
    if (item->type == RLD_ADDRESS)
        rld_adjust(item, field, bound_address(target) - old_address);
    else if (item->type == RLD_BRANCH && binder->route && !item->unresolved)
        rld_store(item, field, binder->route(binder->context, section, target));
    else
        rld_store(item, field, bound_address(target));
}

static void relocate(Work *work, const BinderInput *input, RldItem item)
{
    uint32_t offset;
    const BoundSymbol *section = locate(input, item.section, item.address, &offset);
    if (!section || offset + item.length > doubleword_up(section->esd.length))
        return;
    uint8_t *field = claim(work, section, offset, item.length);
    if (item.type == RLD_PSEUDO_LENGTH) {
        rld_store(&item, field, work->binder->pseudo_length);
        item.target = 0;
        item.unresolved = false;
    } else {
        const BoundSymbol *target = input->bindings[item.target].symbol;
        if (!target)
            return;
        if (target->esd.type == ESD_PSEUDO)
            item.type = RLD_PSEUDO;
        item.unresolved = esd_is_reference(target->esd.type);
        set_constant(work->binder, &item, section, target,
                     module_symbol(&input->module, item.target)->address, field);
        item.target = target->esdid;
    }
    item.address = section->esd.address + offset;
    item.section = section->esdid;
    item.segment = section->esd.segment;
    *VECTOR_PUSH(&work->output->relocations) = item;
}

static void identify(Module *output, const BinderInput *input, size_t esdid, Identification idr)
{
    if (!module_symbol(&input->module, (uint32_t)esdid) || !input->bindings[esdid].kept ||
        input->module.symbols.items[esdid - 1].type == ESD_COMMON)
        return;
    idr.section = input->bindings[esdid].symbol->esdid;
    *VECTOR_PUSH(&output->identifications) = idr;
}

static void gather_identifications(Module *output, const BinderInput *input)
{
    const Module *module = &input->module;
    size_t count = module->identifications.count;
    for (size_t i = 0; module->linked && i < count; i++)
        identify(output, input, module->identifications.items[i].section,
                 module->identifications.items[i]);
    for (size_t esdid = 1; !module->linked && esdid <= module->symbols.count; esdid++)
        for (size_t i = 0; i < count; i++)
            identify(output, input, esdid, module->identifications.items[i]);
}

static bool move_place(const BinderInput *input, uint16_t *esdid, uint32_t *address)
{
    uint32_t offset;
    const BoundSymbol *section = locate(input, *esdid, *address, &offset);
    if (section) {
        *esdid = section->esdid;
        *address = section->esd.address + offset;
    }
    return section != NULL;
}

/* A program runs as well without its source map, so one that cannot be read is left behind. */
static void gather_source(Work *work, const BinderInput *input)
{
    SourceMap map = {0};
    Error ignored;
    if (source_decode(&map, input->module.source.data, input->module.source.length, &ignored)) {
        for (size_t i = 0; i < map.statements.count; i++) {
            SourceStatement *statement = &map.statements.items[i];
            if (move_place(input, &statement->section, &statement->address))
                source_add_statement(&work->source, statement);
        }
        for (size_t i = 0; i < map.fields.count; i++) {
            SourceField *field = &map.fields.items[i];
            if (move_place(input, &field->section, &field->address))
                source_add_field(&work->source, field);
        }
    }
    source_free(&map);
}

static void emit_section(Work *work, const BoundSymbol *section)
{
    size_t start = work->starts[section->esdid];
    size_t count = doubleword_up(section->esd.length) / DOUBLEWORD;
    const uint8_t *marks = work->marks + start / DOUBLEWORD;
    for (size_t at = 0, end; at < count; at = end) {
        const uint8_t *other = memchr(marks + at, !marks[at], count - at);
        end = other ? (size_t)(other - marks) : count;
        if (marks[at] || (end - at < LEAST_HOLE && section->esd.type != ESD_COMMON))
            module_add_text(work->output, section->esdid,
                            section->esd.address + (uint32_t)at * DOUBLEWORD,
                            work->bytes + start + at * DOUBLEWORD, (end - at) * DOUBLEWORD);
    }
}

/* Program fetch expects a segment to begin with text. */
static void emit_segment(Work *work, unsigned segment)
{
    bool first = true;
    work->output->segment_count = (uint8_t)segment;
    for (size_t i = 0; i < work->binder->sections.count; i++) {
        const BoundSymbol *section = work->binder->sections.items[i];
        if (section->esd.segment != segment || section->esd.length == 0)
            continue;
        if (first)
            claim(work, section, 0, 1);
        first = false;
        emit_section(work, section);
    }
}

static int compare_relocations(const void *a, const void *b)
{
    const RldItem *x = a, *y = b;
    uint32_t x_end = x->address + x->length, y_end = y->address + y->length;
    if (x->segment != y->segment)
        return x->segment < y->segment ? -1 : 1;
    if (x_end != y_end)
        return x_end < y_end ? -1 : 1;
    return x->target != y->target ? x->target - y->target : x->negative - y->negative;
}

static uint32_t entry_point(const Binder *binder)
{
    if (binder->entry && bound_section(binder->entry))
        return (bound_address(binder->entry) + binder->entry_offset) % MODULE_ADDRESS_LIMIT;
    for (size_t i = 0; i < binder->sections.count; i++) {
        const EsdSymbol *section = &binder->sections.items[i]->esd;
        if (section->segment == MODULE_ROOT_SEGMENT && !section->overlay_table)
            return section->address;
    }
    return 0;
}

static void build(Binder *binder, Module *output)
{
    Work work = {.binder = binder, .output = output};
    size_t size = 0;
    unsigned segments = MODULE_ROOT_SEGMENT;
    work.starts = xcalloc(binder->symbols.count + 1, sizeof *work.starts);
    for (size_t i = 0; i < binder->sections.count; i++) {
        const BoundSymbol *section = binder->sections.items[i];
        work.starts[section->esdid] = size;
        size += doubleword_up(section->esd.length);
        segments = MAX(segments, section->esd.segment);
    }
    work.bytes = xcalloc(size, 1);
    work.marks = xcalloc(size / DOUBLEWORD, 1);
    for (size_t i = 0; i < binder->inputs.count; i++) {
        const BinderInput *input = &binder->inputs.items[i];
        gather_text(&work, input);
        for (size_t j = 0; j < input->module.relocations.count; j++)
            relocate(&work, input, input->module.relocations.items[j]);
        gather_identifications(output, input);
        gather_source(&work, input);
    }
    for (unsigned segment = MODULE_ROOT_SEGMENT; segment <= segments; segment++)
        emit_segment(&work, segment);
    if (output->relocations.count)
        qsort(output->relocations.items, output->relocations.count, sizeof(RldItem),
              compare_relocations);
    source_encode(&work.source, &output->source);
    source_free(&work.source);
    free(work.starts);
    free(work.bytes);
    free(work.marks);
}

bool binder_finish(Binder *binder, Module *output, Error *error)
{
    *output = (Module){.linked = true, .length = binder->length, .entry = entry_point(binder)};
    if (binder->size == 0)
        return error_set(error, "the program has no text");
    if (binder->length >= MODULE_ADDRESS_LIMIT || binder->size > MODULE_MOST_TEXT)
        return error_set(error, "the program does not fit in 16 MB");
    if (binder->symbols.count > MODULE_MOST_SYMBOLS)
        return error_set(error, "more than %d external symbols", MODULE_MOST_SYMBOLS);
    if (output->entry >= output->length)
        return error_set(error, "the entry point %06X is outside the program", output->entry);
    if (!place_pseudo_registers(binder, error))
        return false;
    copy_symbols(binder, output);
    build(binder, output);
    return true;
}
