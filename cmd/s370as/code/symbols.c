/* Ordinary symbols: labels, EQU, and those that link one module with another. */
#include "code/code.h"

enum { MOST_LENGTH_ATTRIBUTE = 65535 };

Symbol *define_symbol(Assembly *as, Name *name, Value value, uint32_t length, char type)
{
    if (name->symbol) {
        report_at(as, MSG_DEFINED_TWICE, as->statement->model->text.text, span_of(name->text));
        note_reference(as, &name->references);
        return NULL;
    }
    name->symbol = ARENA_NEW(&as->arena, Symbol);
    *name->symbol = (Symbol){
        .value = value, .length = length, .statement = as->statement->number, .type = type};
    return name->symbol;
}

Symbol *define_label(Assembly *as, uint32_t length, char type)
{
    const Statement *statement = as->statement;
    Name *name = statement_name(as);
    if (!name)
        return NULL;
    return define_symbol(as, name, value_in(statement->section, statement->location), length, type);
}

/* VALUE,LENGTH,TYPE. Nothing of the symbol changes unless the first can be evaluated. */
static bool evaluate_equate(Assembly *as, Scanner *in, Reach reach, Symbol *symbol)
{
    Expression operand;
    if (!take_expression(as, in, reach, &operand))
        return false;
    symbol->value = operand.value;
    symbol->length = operand.length;
    int32_t number;
    if (take(in, ',') && peek(in) != ',') {
        if (!take_absolute(as, in, reach, 0, MOST_LENGTH_ATTRIBUTE, MSG_EQU_LENGTH, &number))
            return true;
        symbol->length = (uint32_t)number;
    }
    if (take(in, ',')) {
        if (!take_absolute(as, in, reach, 0, UINT8_MAX, MSG_EQU_TYPE, &number))
            return true;
        symbol->type = (char)ebcdic_to_latin1[number];
    }
    expect_end(as, in);
    return true;
}

void define_equate(Assembly *as, Scanner *in)
{
    Name *name = statement_name(as);
    if (!statement_fields(as->statement)->name.length)
        report(as, MSG_NAME_MISSING, NULL);
    Symbol draft = {.length = 1, .type = 'U'};
    bool refers_ahead = false;
    if (!as->options->later_rules) {
        current_section(as);
    } else {
        Scanner trial = *in;
        as->quiet = true;
        refers_ahead = !evaluate_equate(as, &trial, EARLIER_SYMBOLS, &draft);
        as->quiet = false;
    }
    if (!refers_ahead)
        evaluate_equate(as, in, EARLIER_SYMBOLS, &draft);
    Symbol *symbol = name ? define_symbol(as, name, draft.value, draft.length, draft.type) : NULL;
    if (symbol && refers_ahead) {
        if (memchr(in->at, '*', (size_t)(in->end - in->at)) && !as->coder->section)
            current_section(as);
        symbol->pending = as->statement;
        *VECTOR_PUSH(&as->coder->pending) = name;
    }
}

static bool evaluate_pending(Assembly *as, Symbol *symbol, bool quietly)
{
    Coder *coder = as->coder;
    Statement *outer = as->statement;
    Section *outer_section = coder->here_section;
    uint32_t outer_here = coder->here;
    bool was_quiet = as->quiet;
    as->statement = symbol->pending;
    coder->here_section = as->statement->section;
    coder->here = as->statement->location;
    as->quiet = quietly;
    symbol->resolving = true;
    Scanner in = scanner_of(statement_fields(as->statement)->operands);
    bool good = evaluate_equate(as, &in, ANY_SYMBOLS, symbol);
    symbol->resolving = false;
    as->quiet = was_quiet;
    as->statement = outer;
    coder->here_section = outer_section;
    coder->here = outer_here;
    return good;
}

bool resolve_symbol(Assembly *as, Symbol *symbol)
{
    if (symbol->pending && !symbol->resolving && evaluate_pending(as, symbol, true)) {
        /* Again aloud, for the cross-reference and the other operands. */
        evaluate_pending(as, symbol, false);
        symbol->pending = NULL;
    }
    return !symbol->pending;
}

void resolve_pending_symbols(Assembly *as)
{
    const Coder *coder = as->coder;
    /* From the last, so that a long chain of forward references needs no depth. */
    for (size_t i = coder->pending.count; i-- > 0;)
        resolve_symbol(as, coder->pending.items[i]->symbol);
    for (size_t i = 0; i < coder->pending.count; i++) {
        Symbol *symbol = coder->pending.items[i]->symbol;
        if (symbol->pending)
            evaluate_pending(as, symbol, false);
        symbol->pending = NULL;
    }
}

void show_equate(Assembly *as, Scanner *in)
{
    (void)in;
    const Name *name = as->listing ? statement_name(as) : NULL;
    if (name)
        as->coder->shown = (Shown){{false, true}, {0, assembled_address(as, &name->symbol->value)}};
}

bool absolute_symbol_value(const Name *name, int32_t *value)
{
    const Symbol *symbol = name->symbol;
    if (!symbol || symbol->pending || !is_absolute(&symbol->value))
        return false;
    *value = symbol->value.number;
    return true;
}

static Name *take_name(Assembly *as, Scanner *in, Span *written)
{
    *written = take_symbol(in);
    if (is_symbol(*written))
        return name_of(as, *written);
    report(as, written->length ? MSG_SYMBOL_TOO_LONG : MSG_SYMBOL_EXPECTED, written->text);
    return NULL;
}

Section *external_reference(Assembly *as, Span symbol)
{
    if (!is_symbol(symbol)) {
        report(as, MSG_SYMBOL_EXPECTED, symbol.text);
        return NULL;
    }
    Name *name = name_of(as, symbol);
    if (!name->external)
        name->external = new_section(as, SECTION_EXTERNAL, name->text);
    return name->external;
}

void define_externals(Assembly *as, Scanner *in)
{
    bool weak = as->statement->operation->name[0] == 'W';
    do {
        Span written;
        Name *name = take_name(as, in, &written);
        if (!name)
            return;
        if (name->symbol) {
            report_about(as, MSG_DEFINED_TWICE, written);
            continue;
        }
        Section *section = external_reference(as, written);
        if (weak)
            section->kind = SECTION_WEAK;
        define_symbol(as, name, value_in(section, 0), 1, weak ? '$' : 'T')->section = section;
    } while (take(in, ','));
    expect_end(as, in);
}

void note_entries(Assembly *as, Scanner *in)
{
    Coder *coder = as->coder;
    do {
        Span written;
        Name *name = take_name(as, in, &written);
        if (!name) {
            as->statement->failed = true;
            return;
        }
        if (written.length > MODULE_NAME_LENGTH)
            report_about(as, MSG_EXTERNAL_TOO_LONG, written);
        else if (coder->esd.count + coder->entries.count >= MODULE_MOST_SYMBOLS)
            abandon(as, MSG_OBJECT_TOO_LARGE, written);
        else if (!name->is_entry)
            *VECTOR_PUSH(&coder->entries) = name;
        name->is_entry = true;
    } while (take(in, ','));
    expect_end(as, in);
}

const Section *entry_section(const Assembly *as, const Name *name)
{
    const Symbol *symbol = name->symbol;
    if (!symbol || !is_relocatable(&symbol->value))
        return NULL;
    const Section *section = as->coder->sections.items[symbol->value.terms[0].section];
    return section->kind == SECTION_CONTROL ? section : NULL;
}

void check_entries(Assembly *as, Scanner *in)
{
    do {
        Span written = take_symbol(in);
        Name *name = name_of(as, written);
        note_reference(as, &name->references);
        if (!entry_section(as, name))
            report_about(as, MSG_ENTRY, written);
    } while (take(in, ','));
}
