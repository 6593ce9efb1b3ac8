/*
 * Overlay programs: the tree of segments, and the tables of module/overlay.h.
 *
 * A call within the caller's path is direct. Any other goes through an ENTAB: the caller's own,
 * unless a segment above it calls the same name. An exclusive call, to a segment that will overlay
 * the caller, cannot use the caller's own.
 */
#include "message.h"

#include "base/bytes.h"
#include "module/overlay.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CALLEES = 340 }; /* the first entry must reach the last with one displacement */

typedef struct {
    uint32_t segment, callee; /* its number; its ESDID */
} CallKey;

typedef struct {
    unsigned segment; /* whose ENTAB has it; 0 for a call that could be given none */
    size_t index;
} EntabEntry;

void segments_begin(Linker *linker, const char *node, bool region)
{
    Edit *edit = &linker->edit;
    const Segment *last = &edit->segments[edit->segment_count];
    Segment next = {.parent = region ? 0 : edit->segment_count,
                    .region = (uint8_t)(last->region + region)};
    copy_string(next.node.text, sizeof next.node.text, node);
    for (const Segment *earlier = last; earlier > edit->segments; earlier--)
        if (earlier->region == last->region && strcmp(earlier->node.text, node) == 0) {
            next = (Segment){.node = next.node, .parent = earlier->parent, .region = last->region};
            break;
        }
    if (next.region == SEGTAB_MOST_REGIONS)
        say(linker, SAY_TOO_MANY_REGIONS, "%s", node);
    else if (edit->segment_count == MODULE_MOST_SEGMENTS)
        say(linker, SAY_TOO_MANY_SEGMENTS, "%s", node);
    else
        edit->segments[edit->binder.segment = ++edit->segment_count] = next;
}

/* The next segment towards the root, which is in every path of every region. 0 after the root. */
static unsigned above(const Edit *edit, unsigned segment)
{
    return segment == MODULE_ROOT_SEGMENT
               ? 0
               : MAX(edit->segments[segment].parent, (unsigned)MODULE_ROOT_SEGMENT);
}

static bool is_in_path(const Edit *edit, unsigned wanted, unsigned segment)
{
    while (segment > wanted)
        segment = above(edit, segment);
    return segment == wanted;
}

static const EntabEntry *find_entry(const Edit *edit, unsigned segment, const BoundSymbol *callee)
{
    for (; segment; segment = above(edit, segment)) {
        CallKey key = {segment, callee->esdid};
        const EntabEntry *entry = map_get(&edit->entab_entries, &key, sizeof key);
        if (entry && entry->segment)
            return entry;
    }
    return NULL;
}

static void note_call(Linker *linker, unsigned from, const BoundSymbol *callee)
{
    Edit *edit = &linker->edit;
    const BoundSymbol *section = bound_section(callee);
    if (!section || !callee->esd.name[0] || is_in_path(edit, section->esd.segment, from))
        return;
    CallKey key = {from, callee->esdid};
    void **slot = map_slot(&edit->entab_entries, &key, sizeof key);
    if (*slot)
        return;
    EntabEntry *entry = *slot = ARENA_NEW(&edit->binder.arena, EntabEntry);
    Segment *caller = &edit->segments[from];
    bool shared = find_entry(edit, from, callee);
    if (caller->region == edit->segments[section->esd.segment].region &&
        !is_in_path(edit, from, section->esd.segment)) {
        Message valid = edit->flags & OPTION_XCAL ? SAY_EXCLUSIVE_ALLOWED : SAY_EXCLUSIVE;
        say(linker, shared ? valid : SAY_EXCLUSIVE_INVALID, "%3u  %s", from, callee->esd.name);
    } else if (!shared) {
        *entry = (EntabEntry){from, caller->callees.count};
        *VECTOR_PUSH(&caller->callees) = callee;
        if (caller->callees.count == MOST_CALLEES + 1)
            say(linker, SAY_TOO_MANY_CALLS, "%u", from);
    }
}

static void note_calls(Linker *linker, unsigned segment)
{
    const Binder *binder = &linker->edit.binder;
    for (size_t i = 0; i < binder->inputs.count; i++) {
        const BinderInput *input = &binder->inputs.items[i];
        for (size_t j = 0; j < input->module.relocations.count; j++) {
            const RldItem *item = &input->module.relocations.items[j];
            const Binding *from = &input->bindings[item->section];
            if (item->type == RLD_BRANCH && from->kept && from->symbol->esd.segment == segment &&
                input->bindings[item->target].symbol)
                note_call(linker, segment, input->bindings[item->target].symbol);
        }
    }
}

/* The constant's first byte is the caller's segment, as IBM's editor leaves it. */
static uint32_t route(void *context, const BoundSymbol *from, const BoundSymbol *to)
{
    const Edit *edit = &((const Linker *)context)->edit;
    const EntabEntry *entry = find_entry(edit, from->esd.segment, to);
    const BoundSymbol *section = bound_section(to);
    uint32_t address = bound_address(to);
    if (entry && !is_in_path(edit, section->esd.segment, from->esd.segment))
        address = edit->segments[entry->segment].entab->esd.address +
                  (uint32_t)entry->index * ENTAB_ENTRY;
    return (uint32_t)from->esd.segment << 24 | address;
}

static uint16_t add_table(Module *tables, Buffer *text)
{
    EsdSymbol table = {.type = ESD_PRIVATE, .length = (uint32_t)text->length};
    uint16_t esdid = module_add_symbol(tables, &table);
    module_add_text(tables, esdid, 0, text->data, text->length);
    buffer_free(text);
    return esdid;
}

static uint16_t add_segtab(const Edit *edit, Module *tables)
{
    Buffer text = {0};
    buffer_fill(&text, 0, SEGTAB_HEADER)[SEGTAB_REGIONS + 1] = MODULE_ROOT_SEGMENT;
    for (unsigned number = MODULE_ROOT_SEGMENT; number <= edit->segment_count; number++) {
        const Segment *segment = &edit->segments[number];
        unsigned status = number == MODULE_ROOT_SEGMENT ? SEGMENT_IN_STORAGE : SEGMENT_ABSENT;
        put32(buffer_fill(&text, 0, SEGTAB_ENTRY), (uint32_t)segment->parent << 24 | status);
        text.data[SEGTAB_REGIONS + 2 * segment->region] = (uint8_t)number;
    }
    return add_table(tables, &text);
}

static void add_constant(Module *tables, uint16_t table, size_t address, uint8_t length,
                         uint16_t target)
{
    *VECTOR_PUSH(&tables->relocations) = (RldItem){
        .address = (uint32_t)address, .length = length, .section = table, .target = target};
}

static uint16_t add_entab(const Edit *edit, unsigned number, uint16_t segtab, Module *tables)
{
    static const uint8_t branch[] = {0x47, 0xFF};
    static const uint8_t call_supervisor[] = {0x0A, 0x2D, 0x58, 0xFF, 0x00, 0x04, 0x07, 0xFF};
    const Segment *segment = &edit->segments[number];
    size_t count = segment->callees.count;
    Buffer text = {0};
    for (size_t i = 0; i < count; i++) {
        uint8_t *entry = buffer_fill(&text, 0, ENTAB_ENTRY);
        memcpy(entry, branch, sizeof branch);
        put16(entry + ENTAB_DISPLACEMENT, (count - i) * ENTAB_ENTRY);
        entry[ENTAB_SEGMENT] = bound_section(segment->callees.items[i])->esd.segment;
    }
    uint8_t *last = buffer_fill(&text, 0, ENTAB_ENTRY);
    memcpy(last, call_supervisor, sizeof call_supervisor);
    last[ENTAB_SEGMENT] = (uint8_t)number;

    uint16_t entab = add_table(tables, &text);
    for (size_t i = 0; i < count; i++) {
        EsdSymbol callee = {.type = ESD_EXTERNAL};
        copy_string(callee.name, sizeof callee.name, segment->callees.items[i]->esd.name);
        add_constant(tables, entab, i * ENTAB_ENTRY + ENTAB_TARGET, 4,
                     module_add_symbol(tables, &callee));
    }
    add_constant(tables, entab, count * ENTAB_ENTRY + ENTAB_LAST_SEGTAB, 3, segtab);
    return entab;
}

/* Binds one more module: the SEGTAB, which goes first, and the ENTABs, each last in its segment. */
static void add_tables(Linker *linker)
{
    Edit *edit = &linker->edit;
    Binder *binder = &edit->binder;
    Module tables = {0};
    Error error;
    uint16_t segtab = add_segtab(edit, &tables), entabs[MODULE_MOST_SEGMENTS + 1] = {0};
    for (unsigned number = MODULE_ROOT_SEGMENT; number <= edit->segment_count; number++)
        if (edit->segments[number].callees.count && tables.symbols.count < MODULE_MOST_SYMBOLS)
            entabs[number] = add_entab(edit, number, segtab, &tables);
    size_t others = binder->sections.count;
    if (!binder_add(binder, &tables, &error)) {
        say(linker, SAY_CANNOT_BIND, "%s", error.text);
        return;
    }
    const Binding *bindings = binder->inputs.items[binder->inputs.count - 1].bindings;
    for (unsigned number = MODULE_ROOT_SEGMENT; number <= edit->segment_count; number++) {
        BoundSymbol *entab = edit->segments[number].entab = bindings[entabs[number]].symbol;
        if (entab) {
            entab->esd.segment = (uint8_t)number;
            entab->esd.overlay_table = true;
        } else if (edit->segments[number].callees.count) {
            say(linker, SAY_TOO_MANY_CALLS, "%u", number);
        }
    }
    memmove(binder->sections.items + 1, binder->sections.items, others * sizeof(BoundSymbol *));
    binder->sections.items[0] = bindings[segtab].symbol;
    binder->sections.items[0]->esd.overlay_table = true;
    binder->route = route;
}

/* A common area that is not inserted anywhere goes in the root, where every segment can use it. */
static void settle_segments(Edit *edit)
{
    for (size_t i = 0; i < edit->binder.sections.count; i++) {
        EsdSymbol *section = &edit->binder.sections.items[i]->esd;
        const Wish *wish = map_get(&edit->wishes, section->name, strlen(section->name));
        if (wish && wish->segment)
            section->segment = wish->segment;
        else if (section->type == ESD_COMMON)
            section->segment = MODULE_ROOT_SEGMENT;
    }
}

void segments_place(Linker *linker)
{
    Edit *edit = &linker->edit;
    if (edit->segment_count > 1) {
        settle_segments(edit);
        for (unsigned number = MODULE_ROOT_SEGMENT; number <= edit->segment_count; number++)
            note_calls(linker, number);
        if (!linker->stopped)
            add_tables(linker);
    } else if (edit->flags & MODULE_OVERLAY) {
        say(linker, SAY_ONE_SEGMENT, "%s", "");
    }
    uint32_t ends[MODULE_MOST_SEGMENTS + 1] = {0}; /* the first is where the region starts */
    for (unsigned number = MODULE_ROOT_SEGMENT; number <= edit->segment_count; number++) {
        const Segment *segment = &edit->segments[number];
        if (segment->region != segment[-1].region)
            ends[0] = edit->binder.length;
        ends[number] = binder_place(&edit->binder, number, ends[segment->parent]);
    }
}
