/* The parts of the listing around the statements: ESD, RLD, diagnostics and statistics. */
#include "listing/listing.h"
#include "module/deck.h"

static const char *esd_type_name(EsdType type)
{
    static const char *const names[] = {
        [ESD_SECTION] = "SD", [ESD_EXTERNAL] = "ER", [ESD_LABEL] = "LD", [ESD_PRIVATE] = "PC",
        [ESD_COMMON] = "CM",  [ESD_PSEUDO] = "XD",   [ESD_WEAK] = "WX",
    };
    return names[type];
}

static void list_esd_item(Assembly *as, const EsdSymbol *item, size_t esdid)
{
    const char *type = esd_type_name(item->type);
    if (item->type == ESD_LABEL)
        print_text(as, "%-8s  %s       %06X        %04X", item->name, type, item->address,
                   item->section);
    else if (esd_is_reference(item->type))
        print_text(as, "%-8s  %s  %04zX", item->name, type, esdid);
    else
        print_text(as, "%-8s  %s  %04zX %06X %06X", item->name, type, esdid,
                   item->type == ESD_PSEUDO ? item->alignment : item->address, item->length);
}

void listing_esd(Assembly *as)
{
    if (!as->listing)
        return;
    const Coder *coder = as->coder;
    const EsdSymbol *items = coder->module.symbols.items;
    size_t count = coder->module.symbols.count;
    start_part(as, "EXTERNAL SYMBOL DICTIONARY", "SYMBOL   TYPE  ID   ADDR  LENGTH LDID");
    /* The labels are last in the module, and each is listed once its section has been. */
    size_t label = coder->esd.count;
    for (size_t i = 0; i < coder->esd.count && as->options->esd && as->options->list; i++) {
        list_esd_item(as, &items[i], i + 1);
        for (; label < count && items[label].section <= i + 1; label++)
            list_esd_item(as, &items[label], 0);
    }
    start_part(as, "", "  LOC  OBJECT CODE    ADDR1 ADDR2  STMT   SOURCE STATEMENT");
}

static void list_rld(Assembly *as)
{
    const Module *module = &as->coder->module;
    start_part(as, "RELOCATION DICTIONARY", "POS.ID   REL.ID   FLAGS   ADDRESS");
    for (size_t i = 0; i < module->relocations.count; i++) {
        const RldItem *item = &module->relocations.items[i];
        unsigned flags = item->type << 4 | (item->length - 1u) << 2 | (unsigned)item->negative << 1;
        print_text(as, " %04X     %04X      %02X     %06X", item->section, item->target, flags,
                   item->address);
    }
}

static size_t count_flagged(const Assembly *as)
{
    const Diagnostic *all = as->diagnostics.items;
    size_t count = 0;
    for (size_t i = 0; i < as->diagnostics.count; i++)
        count += !i || all[i].statement.number != all[i - 1].statement.number;
    return count;
}

static void describe_result(const Assembly *as, Buffer lines[2])
{
    size_t flagged = count_flagged(as);
    if (flagged)
        buffer_printf(&lines[0], "NUMBER OF STATEMENTS FLAGGED IN THIS ASSEMBLY = %5zu", flagged);
    else
        buffer_string(&lines[0], "NO STATEMENTS FLAGGED IN THIS ASSEMBLY");
    buffer_printf(&lines[1], "HIGHEST SEVERITY WAS %4u", as->severity);
}

static void list_diagnostics(Assembly *as, Buffer result[2])
{
    start_part(as, "ASSEMBLER DIAGNOSTICS AND STATISTICS",
               as->diagnostics.count ? "STMT  ERROR CODE   MESSAGE" : "");
    for (size_t i = 0; i < as->diagnostics.count; i++) {
        const Diagnostic *diagnostic = &as->diagnostics.items[i];
        print_text(as, "%5u  IFO%03u      %s", diagnostic->statement.number, diagnostic->number,
                   diagnostic->text.text);
    }
    if (as->diagnostics.count)
        print_text(as, " ");
    print_text(as, "%s", buffer_text(&result[0]));
    print_text(as, "%s", buffer_text(&result[1]));
}

static void list_options(Assembly *as)
{
    enum { WIDTH = 100 };
    Buffer options = {0};
    options_describe(as->options, &options);
    print_text(as, "OPTIONS FOR THIS ASSEMBLY");
    for (const char *rest = buffer_text(&options); *rest;) {
        size_t length = strlen(rest);
        if (length > WIDTH) {
            const char *blank = memrchr(rest, ' ', WIDTH);
            length = blank ? (size_t)(blank - rest) + 1 : WIDTH;
        }
        print_text(as, "  %.*s", (int)length, rest);
        rest += length;
    }
    buffer_free(&options);
}

static void list_statistics(Assembly *as, const CardFile *source, size_t deck_size)
{
    size_t from_library = 0;
    for (size_t i = 0; i < as->members.count; i++)
        from_library += cards_count(as->members.items[i]);
    bool punched = as->options->deck || as->options->object;
    list_options(as);
    print_text(as, "TOTAL RECORDS READ FROM SYSTEM INPUT   %8u", cards_count(source));
    print_text(as, "TOTAL RECORDS READ FROM SYSTEM LIBRARY %8zu", from_library);
    print_text(as, "TOTAL RECORDS PUNCHED                  %8zu",
               punched ? deck_size / DECK_CARD : 0);
    print_text(as, "TOTAL RECORDS PRINTED                  %8zu", as->listing->printed + 1);
}

/* Sends the buffer's text to SYSTERM, and empties it. */
static void tell_terminal(const Assembly *as, Buffer *text)
{
    char record[LISTING_COLUMNS] = {' '};
    size_t length = MIN(text->length, (size_t)LINE_WIDTH);
    memcpy(record + 1, buffer_text(text), length);
    as->surroundings->terminal(as->surroundings->context, (Span){record, length + 1});
    text->length = 0;
}

static void list_terminal(const Assembly *as, Buffer result[2])
{
    Buffer text = {0};
    for (size_t i = 0; i < as->diagnostics.count; i++) {
        const Diagnostic *diagnostic = &as->diagnostics.items[i];
        const Model *model = diagnostic->statement.model;
        buffer_printf(&text, "%17u ", diagnostic->statement.number);
        buffer_append(&text, model->text.text, model->text.length);
        tell_terminal(as, &text);
        buffer_printf(&text, "IFO%03u %s", diagnostic->number, diagnostic->text.text);
        tell_terminal(as, &text);
    }
    tell_terminal(as, &result[0]);
    tell_terminal(as, &result[1]);
    buffer_free(&text);
}

void listing_finish(Assembly *as, const CardFile *source, size_t deck_size)
{
    const Options *options = as->options;
    Buffer result[2] = {{0}};
    describe_result(as, result);
    if (as->listing && (options->list || as->diagnostics.count)) {
        if (options->list && options->rld && !as->abandoned)
            list_rld(as);
        if (options->list && options->xref && !as->abandoned)
            list_cross_reference(as);
        list_diagnostics(as, result);
        list_statistics(as, source, deck_size);
    }
    if (as->surroundings->terminal)
        list_terminal(as, result);
    buffer_free(&result[0]);
    buffer_free(&result[1]);
}
