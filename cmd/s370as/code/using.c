/* Base registers: USING and DROP, PUSH and POP, and the choice of a base for an address. */
#include "code/code.h"

enum { BASE_RANGE = DISPLACEMENT_MOST + 1, BASE_SHIFT = 12 };

/* In XF any USING starts private code, if no section has been started. */
void place_using(Assembly *as, Scanner *in)
{
    if (peek(in) == '*' || !as->options->later_rules)
        current_section(as);
}

void use_bases(Assembly *as, Scanner *in)
{
    Expression base;
    if (!take_expression(as, in, ANY_SYMBOLS, &base))
        return;
    if (!is_absolute(&base.value) && !is_relocatable(&base.value)) {
        report(as, MSG_COMPLEX, base.written.text);
        return;
    }
    as->coder->shown = (Shown){{false, true}, {0, assembled_address(as, &base.value)}};
    if (peek(in) != ',')
        report(as, MSG_USING, in->at);
    while (take(in, ',')) {
        int32_t number;
        if (!take_absolute(as, in, ANY_SYMBOLS, 0, REGISTERS - 1, MSG_USING, &number))
            return;
        /* The machine takes register 0 as zero, whatever USING says. */
        if (number == 0 && !as->options->later_rules)
            base.value.number =
                (int32_t)((uint32_t)base.value.number - assembled_address(as, &base.value));
        as->coder->bases.of[number] = (Base){.active = true, .address = base.value};
        base.value.number = (int32_t)((uint32_t)base.value.number + BASE_RANGE);
    }
    expect_end(as, in);
}

void drop_bases(Assembly *as, Scanner *in)
{
    Bases *bases = &as->coder->bases;
    if (is_omitted(in)) {
        *bases = (Bases){0};
        return;
    }
    do {
        const char *start = in->at;
        int32_t number;
        if (!take_absolute(as, in, ANY_SYMBOLS, 0, REGISTERS - 1, MSG_USING, &number))
            return;
        if (!bases->of[number].active)
            report(as, as->options->later_rules ? MSG_DROP_UNUSED : MSG_NOT_IN_USE, start);
        bases->of[number].active = false;
    } while (take(in, ','));
    expect_end(as, in);
}

static void push_or_pop(Assembly *as, Scanner *in, bool push)
{
    Coder *coder = as->coder;
    do {
        Span word = take_symbol(in);
        bool bases = span_is(word, "USING");
        size_t depth = bases ? coder->pushed_bases.count : as->pushed_printing.count;
        if (span_is(word, "NOPRINT"))
            continue;
        if (!bases && !span_is(word, "PRINT"))
            report(as, push ? MSG_PUSH_OPERAND : MSG_POP_OPERAND, word.text);
        else if (depth == (push ? MOST_PUSHES : 0))
            report(as, push ? MSG_PUSH_DEPTH : MSG_POP_UNPAIRED, word.text);
        else if (bases && push)
            *VECTOR_PUSH(&coder->pushed_bases) = coder->bases;
        else if (bases)
            coder->bases = coder->pushed_bases.items[--coder->pushed_bases.count];
        else if (push)
            *VECTOR_PUSH(&as->pushed_printing) = as->printing;
        else
            as->printing = as->pushed_printing.items[--as->pushed_printing.count];
    } while (take(in, ','));
}

void push_state(Assembly *as, Scanner *in)
{
    push_or_pop(as, in, true);
}

void pop_state(Assembly *as, Scanner *in)
{
    push_or_pop(as, in, false);
}

static bool same_section(const Value *a, const Value *b)
{
    return a->count == b->count && (!a->count || a->terms[0].section == b->terms[0].section);
}

/* The smallest displacement wins, and then the highest register. */
bool resolve_address(Assembly *as, const Expression *address, uint16_t *field)
{
    const Value *value = &address->value;
    if (!is_absolute(value) && !is_relocatable(value))
        return report(as, MSG_COMPLEX, address->written.text);
    int64_t best = is_absolute(value) && value->number >= 0 ? value->number : BASE_RANGE;
    unsigned chosen = 0;
    for (unsigned number = 0; number < REGISTERS; number++) {
        const Base *base = &as->coder->bases.of[number];
        int64_t displacement = (int64_t)value->number - base->address.number;
        if (base->active && displacement >= 0 && displacement <= best &&
            same_section(value, &base->address)) {
            best = displacement;
            chosen = number;
        }
    }
    if (best > DISPLACEMENT_MOST)
        return report_about(as, is_absolute(value) ? MSG_DISPLACEMENT : MSG_ADDRESSABILITY,
                            address->written);
    *field = (uint16_t)(chosen << BASE_SHIFT | best);
    return true;
}

bool explicit_address(Assembly *as, const Expression *displacement, int32_t base, uint16_t *field)
{
    const Value *value = &displacement->value;
    if (!is_absolute(value))
        return report(as, MSG_RELOCATABLE_DISPLACEMENT, displacement->written.text);
    if (value->number < 0 || value->number > DISPLACEMENT_MOST)
        return report(as, MSG_DISPLACEMENT, displacement->written.text);
    *field = (uint16_t)(base << BASE_SHIFT | value->number);
    return true;
}
