/* The module map and the cross-reference table. */
#include "message.h"

#include <stdlib.h>

enum { NAMES_ON_LINE = 4, REFERENCES_ON_LINE = 2, ENTRY_COLUMN = 38 };

/* Gathers several items on each line. */
typedef struct {
    Linker *linker;
    unsigned per_line, indent, count;
    Buffer line;
} Row;

static void row_end(Row *row)
{
    if (row->count)
        listing_line(row->linker, " %*s%s", (int)row->indent, "", buffer_text(&row->line));
    buffer_free(&row->line);
    row->line = (Buffer){0};
    row->count = 0;
}

static Buffer *row_item(Row *row)
{
    if (row->count == row->per_line)
        row_end(row);
    row->count++;
    return &row->line;
}

static const char *title(const EsdSymbol *symbol)
{
    if (symbol->overlay_table)
        return symbol->address == 0 ? "$SEGTAB" : "$ENTAB";
    if (symbol->name[0])
        return symbol->name;
    return symbol->type == ESD_COMMON ? "$BLANKCOM" : "$PRIVATE";
}

typedef struct {
    const EsdSymbol *symbol, *section;
} Listed;

/* Sections in order of storage, each followed by its labels. */
static int compare_listed(const void *a, const void *b)
{
    const Listed *x = a, *y = b;
    const int64_t differences[] = {
        x->section->segment - y->section->segment,
        (int64_t)x->section->address - y->section->address,
        x->section - y->section,
        (y->symbol == y->section) - (x->symbol == x->section),
        (int64_t)x->symbol->address - y->symbol->address,
        x->symbol - y->symbol,
    };
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i])
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

static const EsdSymbol *section_of(const Module *module, const EsdSymbol *symbol)
{
    if (symbol->type == ESD_LABEL)
        return module_symbol(module, symbol->section);
    return esd_is_section(symbol->type) ? symbol : NULL;
}

static void print_sections(Linker *linker, const Module *module)
{
    Listed *list = xcalloc(module->symbols.count, sizeof *list);
    size_t count = 0;
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        if (section_of(module, symbol))
            list[count++] = (Listed){symbol, section_of(module, symbol)};
    }
    qsort(list, count, sizeof *list, compare_listed);

    bool overlay = module->segment_count > 1;
    Row labels = {linker, NAMES_ON_LINE, .indent = ENTRY_COLUMN};
    listing_line(linker, "0  CONTROL SECTION                       ENTRY");
    listing_line(
        linker, "0    NAME    ORIGIN  LENGTH  %-8s %s", overlay ? "SEG. NO." : "",
        "     NAME   LOCATION     NAME   LOCATION     NAME   LOCATION     NAME   LOCATION");
    for (size_t i = 0; i < count; i++) {
        const EsdSymbol *symbol = list[i].symbol;
        if (symbol->type == ESD_LABEL) {
            buffer_printf(row_item(&labels), "  %-8s  %6.2X  ", symbol->name, symbol->address);
            continue;
        }
        row_end(&labels);
        listing_line(linker, "   %-9s %6.2X  %6X %5.0u", title(symbol), symbol->address,
                     symbol->length, overlay ? symbol->segment : 0U);
    }
    row_end(&labels);
    free(list);
}

static void print_references(Linker *linker, const Module *module)
{
    static const char heading[] = "  LOCATION  REFERS TO SYMBOL  IN CONTROL SECTION";
    Row row = {.linker = linker, .per_line = REFERENCES_ON_LINE};
    listing_line(linker, "0%s%11s%s", heading, "", heading);
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        if (item->type > RLD_BRANCH || module_symbol(module, item->section)->overlay_table)
            continue;
        const EsdSymbol *target = module_symbol(module, item->target);
        const EsdSymbol *section = section_of(module, target);
        if (section == module_symbol(module, item->section))
            continue;
        const char *missing = target->type == ESD_WEAK ? "$UNRESOLVED(W)"
                              : target->never_call     ? "$NEVER-CALL"
                                                       : "$UNRESOLVED";
        buffer_printf(row_item(&row), "   %6.2X            %-15s %-14s %3.0u    ", item->address,
                      title(target), section ? title(section) : missing,
                      section && module->segment_count > 1 ? section->segment : 0U);
    }
    row_end(&row);
}

static void print_pseudo_registers(Linker *linker, const Module *module)
{
    Row row = {.linker = linker, .per_line = NAMES_ON_LINE};
    bool any = false;
    for (size_t i = 0; i < module->symbols.count; i++) {
        const EsdSymbol *symbol = &module->symbols.items[i];
        if (symbol->type != ESD_PSEUDO)
            continue;
        if (!any)
            listing_line(linker, "0 PSEUDO REGISTERS, WITH ORIGIN AND LENGTH");
        any = true;
        buffer_printf(row_item(&row), "  %-8s  %6.2X  %6X    ", symbol->name, symbol->address,
                      symbol->length);
    }
    row_end(&row);
    if (any)
        listing_line(linker, "0 TOTAL LENGTH OF PSEUDO REGISTERS  %6X",
                     linker->edit.binder.pseudo_length);
}

void map_print(Linker *linker, const Module *module)
{
    uint32_t flags = linker->options.flags;
    if (!linker->listing || !(flags & (OPTION_MAP | OPTION_XREF)))
        return;
    listing_line(linker, "0%69s", flags & OPTION_XREF ? "CROSS REFERENCE TABLE" : "MODULE MAP");
    print_sections(linker, module);
    if (flags & OPTION_XREF)
        print_references(linker, module);
    print_pseudo_registers(linker, module);
    listing_line(linker, "0 ENTRY ADDRESS   %6.2X", module->entry);
    listing_line(linker, "  TOTAL LENGTH    %6X", module->length);
}
