/* The object module: text, relocation, the source map, END, and the cards of PUNCH and REPRO. */
#include "code/code.h"
#include "module/deck.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_RLD_ITEMS = 8000000, TRANSLATOR_NAME_LENGTH = 10 };

static bool has_text(const Section *section)
{
    return section && section->kind == SECTION_CONTROL;
}

void add_relocation(Assembly *as, size_t offset, RldType type, size_t length, const Section *target,
                    bool negative)
{
    const Statement *statement = as->statement;
    Module *module = &as->coder->module;
    if (!has_text(statement->section))
        return;
    if (module->relocations.count >= MOST_RLD_ITEMS) {
        abandon(as, MSG_OBJECT_TOO_LARGE, span_of(""));
        return;
    }
    *VECTOR_PUSH(&module->relocations) = (RldItem){
        .address = statement->section->origin + statement->location - statement->padding +
                   (uint32_t)offset,
        .target = target ? target->esdid : 0,
        .section = statement->section->esdid,
        .type = type,
        .length = (uint8_t)length,
        .negative = negative,
    };
}

void relocate_value(Assembly *as, size_t offset, size_t length, const Expression *address)
{
    const Value *value = &address->value;
    for (uint32_t i = 0; i < value->count && has_text(as->statement->section); i++) {
        const Section *target = as->coder->sections.items[value->terms[i].section];
        int times = value->terms[i].times;
        if (target->kind == SECTION_DUMMY || target->kind == SECTION_DXD)
            report_at(as, MSG_DUMMY_ADDRESS, address->written.text, span_of(target->name));
        else
            for (int n = abs(times); n > 0; n--)
                add_relocation(as, offset, RLD_ADDRESS, length, target, times < 0);
    }
}

/* Appends a terminated string to the scratch buffer, and gives its offset. */
static size_t add_text(Assembly *as, const Span *parts, size_t count)
{
    Buffer *scratch = &as->coder->scratch;
    size_t start = scratch->length;
    for (size_t i = 0; i < count; i++) {
        if (i)
            buffer_byte(scratch, ' ');
        append_utf8(scratch, parts[i], as->options->page);
    }
    buffer_byte(scratch, '\0');
    return start;
}

static void map_instruction(Assembly *as, uint32_t address)
{
    const Statement *statement = as->statement;
    const Model *written = statement->call ? statement->call->outermost : statement->model;
    const Fields *fields = statement_fields(statement);
    size_t text = statement->generated
                      ? add_text(as, (Span[]){fields->name, fields->operation, fields->operands}, 3)
                      : add_text(as, &statement->model->text, 1);
    size_t call = statement->call ? add_text(as, &written->text, 1) : 0;
    const char *strings = (const char *)as->coder->scratch.data;
    source_add_statement(&as->coder->source, &(SourceStatement){
                                                 .address = address,
                                                 .length = statement->length,
                                                 .section = statement->section->esdid,
                                                 .line = cards_line(written->file, written->card),
                                                 .number = statement->number,
                                                 .file = written->file->name,
                                                 .text = strings + text,
                                                 .call = statement->call ? strings + call : NULL,
                                             });
}

static void map_field(Assembly *as, uint32_t address)
{
    const Statement *statement = as->statement;
    const Literal *literal = statement->literal;
    const Name *name = literal ? NULL : statement_name(as);
    if (!literal && !name)
        return;
    Span text = literal ? literal->text : span_of(name->text);
    add_text(as, &text, 1);
    SourceField field = {
        .address = address,
        .length = MAX(statement->length, literal ? 0 : name->symbol->length),
        .section = statement->section->esdid,
        .type = (char)(literal ? constant_type_attribute(&literal->constant) : name->symbol->type),
        .name = (const char *)as->coder->scratch.data,
    };
    source_add_field(&as->coder->source, &field);
}

void emit_statement(Assembly *as)
{
    Coder *coder = as->coder;
    const Statement *statement = as->statement;
    const Section *section = statement->section;
    if (!statement->located || section->kind == SECTION_DUMMY)
        return;
    coder->section_seen = true;
    uint32_t address = section->origin + statement->location;
    if (coder->code.length && has_text(section))
        module_add_text(&coder->module, section->esdid, address - statement->padding,
                        coder->code.data, coder->code.length);
    if (!as->options->source_map)
        return;
    coder->scratch.length = 0;
    if (statement->operation->opcode && has_text(section))
        map_instruction(as, address);
    else if (statement->literal || statement->operation->kind == KIND_CONSTANT)
        map_field(as, address);
}

static void punch(Assembly *as, Span text)
{
    Coder *coder = as->coder;
    check_characters(as, text);
    Buffer *cards = coder->section_seen ? &coder->punched_within : &coder->punched_before;
    uint8_t *card = buffer_fill(cards, EBCDIC_BLANK, DECK_CARD);
    for (size_t i = 0; i < MIN(text.length, (size_t)DECK_CARD); i++)
        card[i] = latin1_to_ebcdic[(uint8_t)text.text[i]];
}

void punch_operand(Assembly *as, Scanner *in)
{
    const char *start = in->at;
    Span inside;
    if (!take_quoted(in, &inside)) {
        report(as, MSG_QUOTE_EXPECTED, start);
        return;
    }
    Buffer *text = &as->coder->scratch;
    text->length = 0;
    append_undoubled(text, inside);
    if (!text->length || text->length > DECK_CARD)
        report(as, MSG_PUNCH_LENGTH, start);
    expect_end(as, in);
    punch(as, (Span){buffer_text(text), text->length});
}

void punch_next_card(Assembly *as, Scanner *in)
{
    (void)in;
    const Model *model = as->statement->model;
    if (model->cards > 1)
        punch(as, (Span){cards_at(model->file, model->card + model->cards - 1u), CARD_COLUMNS});
}

/* The name of a TITLE is no symbol: it labels the pages and the cards. */
void name_deck(Assembly *as, Scanner *in)
{
    (void)in;
    char *deck_name = as->coder->deck_name;
    Span name = statement_fields(as->statement)->name;
    if (!name.length || has_sequence_symbol(as->statement->model))
        return;
    if (deck_name[0])
        report(as, MSG_TITLE_NAMED_TWICE, name.text);
    else
        memcpy(deck_name, name.text, MIN(name.length, (size_t)MODULE_NAME_LENGTH));
}

void place_end(Assembly *as, Scanner *in)
{
    (void)in;
    place_last_pool(as);
    as->ended = true;
}

static void add_identification(Module *module, const char *text)
{
    Identification *record = VECTOR_PUSH(&module->identifications);
    record->length = IDR_TRANSLATOR_LENGTH;
    ebcdic_put_name(record->text, IDR_TRANSLATOR_LENGTH, text);
}

/* (NAME,VVMM,YYDDD) names the compiler that wrote the source. */
static bool take_translator(Assembly *as, Scanner *in)
{
    static const size_t widths[] = {TRANSLATOR_NAME_LENGTH, sizeof "VVMM" - 1, sizeof "YYDDD" - 1};
    char text[IDR_TRANSLATOR_LENGTH + 1] = {0};
    memset(text, ' ', IDR_TRANSLATOR_LENGTH);
    for (size_t i = 0, offset = 0; i < COUNT_OF(widths); offset += widths[i++]) {
        if (!take(in, i ? ',' : '('))
            return false;
        const char *start = in->at;
        skip_operand(in);
        size_t length = (size_t)(in->at - start);
        if (length > widths[i] || (i && length != widths[i]))
            return false;
        memcpy(text + offset, start, length);
    }
    if (!take(in, ')'))
        return false;
    add_identification(&as->coder->module, text);
    return true;
}

static void set_entry_point(Assembly *as, const Expression *entry)
{
    Module *module = &as->coder->module;
    const Value *value = &entry->value;
    const Section *section =
        is_relocatable(value) ? as->coder->sections.items[value->terms[0].section] : NULL;
    if (has_text(section)) {
        module->entry_section = section->esdid;
        module->entry = assembled_address(as, value);
    } else if (section && (section->kind == SECTION_EXTERNAL || section->kind == SECTION_WEAK) &&
               !value->number) {
        copy_string(module->entry_name, sizeof module->entry_name, section->name);
    } else {
        report_about(as, MSG_ENTRY, entry->written);
    }
}

void make_end(Assembly *as, Scanner *in)
{
    Expression entry;
    if (is_omitted(in))
        return;
    if (peek(in) != ',') {
        if (!take_expression(as, in, ANY_SYMBOLS, &entry))
            return;
        set_entry_point(as, &entry);
    }
    const char *second = in->at;
    if (take(in, ',') && !take_translator(as, in))
        report(as, MSG_END_OPERAND, second);
    else
        expect_end(as, in);
}

static void add_own_identification(const Assembly *as, Module *module)
{
    const struct tm *day = &as->options->start;
    char text[64];
    snprintf(text, sizeof text, "%-10s0100%02d%03d", "S370AS", day->tm_year % 100,
             day->tm_yday + 1);
    add_identification(module, text);
    /* The assembler's own comes first. */
    Identification *records = module->identifications.items;
    Identification own = records[module->identifications.count - 1];
    records[module->identifications.count - 1] = records[0];
    records[0] = own;
}

static EsdSymbol esd_item(const Section *section)
{
    static const EsdType types[] = {
        [SECTION_CONTROL] = ESD_SECTION,   [SECTION_COMMON] = ESD_COMMON,
        [SECTION_DUMMY] = ESD_PSEUDO,      [SECTION_DXD] = ESD_PSEUDO,
        [SECTION_EXTERNAL] = ESD_EXTERNAL, [SECTION_WEAK] = ESD_WEAK,
    };
    EsdSymbol item = {.type = types[section->kind],
                      .address = section->origin,
                      .length = section->length,
                      .modes = section->modes};
    copy_string(item.name, sizeof item.name, section->name);
    if (item.type == ESD_SECTION && !item.name[0])
        item.type = ESD_PRIVATE;
    if (item.type == ESD_PSEUDO)
        item.alignment = section->alignment;
    return item;
}

void build_esd(Assembly *as)
{
    Coder *coder = as->coder;
    for (size_t i = 0; i < coder->esd.count; i++) {
        EsdSymbol item = esd_item(coder->esd.items[i]);
        module_add_symbol(&coder->module, &item);
    }
    for (size_t i = 0; i < coder->entries.count; i++) {
        const Name *name = coder->entries.items[i];
        const Section *section = entry_section(as, name);
        if (!section || name->symbol->section)
            continue;
        EsdSymbol label = {.type = ESD_LABEL,
                           .address = assembled_address(as, &name->symbol->value),
                           .section = section->esdid};
        copy_string(label.name, sizeof label.name, name->text);
        module_add_symbol(&coder->module, &label);
    }
}

static int compare_relocations(const void *left, const void *right)
{
    const RldItem *a = left, *b = right;
    if (a->section != b->section)
        return a->section - b->section;
    if (a->target != b->target)
        return a->target - b->target;
    return a->address != b->address ? (a->address < b->address ? -1 : 1)
                                    : a->negative - b->negative;
}

void punch_deck(Assembly *as, Buffer *deck)
{
    Coder *coder = as->coder;
    Module *module = &coder->module;
    if (module->relocations.count)
        qsort(module->relocations.items, module->relocations.count, sizeof(RldItem),
              compare_relocations);
    add_own_identification(as, module);
    source_encode(&coder->source, &module->source);
    source_free(&coder->source);
    buffer_append(deck, coder->punched_before.data, coder->punched_before.length);
    deck_write(module, coder->deck_name, deck);
    if (!coder->punched_within.length)
        return;
    uint8_t end_card[DECK_CARD];
    deck->length -= DECK_CARD;
    memcpy(end_card, deck->data + deck->length, DECK_CARD);
    buffer_append(deck, coder->punched_within.data, coder->punched_within.length);
    buffer_append(deck, end_card, DECK_CARD);
}
