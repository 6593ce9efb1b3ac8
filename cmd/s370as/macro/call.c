/*
 * Macro calls: from the operand field to the values of parameters.
 *
 * Operands and sublists are told apart as written, before substitution, so a comma that a
 * variable produces separates nothing.
 */
#include "macro/macro.h"

typedef struct {
    Assembly *as;
    Arena *arena; /* of the new frame */
    unsigned depth;
} Builder;

static const Argument omitted = {.text = {"", 0}};

Span join_operands(Assembly *as, const Model *model, Arena *arena)
{
    Buffer *strings = &as->expander->strings;
    size_t mark = strings->length;
    Scanner in = scanner_of(model->fields.operands);
    const char *start = in.at;
    for (;;) {
        skip_operand(&in);
        if (take(&in, ',') || take(&in, ')'))
            continue;
        const char *stop = in.at;
        if (stop > start && stop[-1] == ',')
            continue_operands(as, model, &in);
        if (strings->length == mark && in.at == stop)
            return span_between(start, stop);
        buffer_append(strings, start, (size_t)(stop - start));
        if (in.at == stop)
            break;
        start = in.at;
    }
    Span joined = pop_string(as, mark);
    return (Span){arena_string(arena, joined.text, joined.length), joined.length};
}

const Argument *argument_item(const Argument *argument, int32_t index)
{
    if (!argument->items)
        return index == 1 ? argument : &omitted;
    return (uint32_t)index <= argument->count ? &argument->items[index - 1] : &omitted;
}

/* How many items the text has as a sublist; 0 if it is none, like (A)+(B). */
static uint32_t count_items(Span text)
{
    Scanner in = scanner_of(text);
    uint32_t count = 0;
    if (!take(&in, '('))
        return 0;
    do {
        if (!skip_operand(&in))
            return 0;
        count++;
    } while (take(&in, ','));
    return take(&in, ')') && in.at == in.end ? count : 0;
}

static Span keep_string(const Builder *builder, size_t mark)
{
    Span text = pop_string(builder->as, mark);
    return (Span){arena_string(builder->arena, text.text, text.length), text.length};
}

static Argument build_argument(Builder *builder, Span written, bool substitute);

static Argument build_sublist(Builder *builder, Span written, uint32_t count, bool substitute)
{
    Argument *items = arena_alloc(builder->arena, count * sizeof *items);
    Scanner in = scanner_of(written);
    builder->depth++;
    for (uint32_t i = 0; i < count; i++) {
        const char *start = ++in.at;
        skip_operand(&in);
        items[i] = build_argument(builder, span_between(start, in.at), substitute);
    }
    builder->depth--;
    charge_work(builder->as, count);
    Argument sublist = {.text = written, .items = items, .count = count};
    if (substitute) {
        Buffer *strings = &builder->as->expander->strings;
        size_t mark = strings->length;
        for (uint32_t i = 0; i < count && strings->length - mark <= STRING_MOST; i++) {
            buffer_byte(strings, i ? ',' : '(');
            buffer_append(strings, items[i].text.text, items[i].text.length);
        }
        buffer_byte(strings, ')');
        sublist.text = keep_string(builder, mark);
        if (sublist.text.length > STRING_MOST) {
            report(builder->as, MSG_STRING_TOO_LONG, written.text);
            return omitted;
        }
    }
    return sublist;
}

/* An operand that is just a parameter passes on that parameter's items and attributes. */
static const Argument *passed_parameter(Assembly *as, Span written)
{
    Scanner in = scanner_of(written);
    VariableUse use;
    bool was_quiet = as->quiet;
    as->quiet = true;
    bool good = peek(&in) == '&' && take_variable(as, &in, false, &use);
    as->quiet = was_quiet;
    take(&in, '.');
    return good && use.kind == USE_ARGUMENT && in.at == in.end ? use.argument : NULL;
}

static Argument build_argument(Builder *builder, Span written, bool substitute)
{
    Assembly *as = builder->as;
    substitute = substitute && has_variable(written);
    uint32_t count = count_items(written);
    if (count && builder->depth == MOST_PARENTHESES)
        report(as, MSG_TOO_COMPLEX, written.text);
    else if (count)
        return build_sublist(builder, written, count, substitute);
    if (!substitute)
        return (Argument){.text = written};
    const Argument *passed = passed_parameter(as, written);
    if (passed)
        return *passed;
    size_t mark = as->expander->strings.length;
    append_substituted(as, written);
    Span text = keep_string(builder, mark);
    if (as->options->later_rules)
        return build_argument(builder, text, false);
    return (Argument){.text = text, .generated = true};
}

/*
 * Library macros compare their operands with capitals. A call whose operation is in lower case
 * cannot be part of an XF program, so there what is outside quotes is taken as capitals too.
 */
static Span fold_operands(const Builder *builder, const Macro *macro, Span operands)
{
    Span operation = builder->as->statement->model->fields.operation;
    bool lower_case = false;
    for (size_t i = 0; i < operation.length; i++)
        lower_case |= upper(operation.text[i]) != operation.text[i];
    if (!lower_case || !macro->from_library)
        return operands;
    char *text = arena_string(builder->arena, operands.text, operands.length);
    char *end = text + operands.length;
    bool quoted = false;
    for (char *at = text; at < end; at++) {
        if (*at == '\'' && (quoted || !is_attribute_quote(text, at, end)))
            quoted = !quoted;
        else if (!quoted)
            *at = upper(*at);
    }
    return span_between(text, end);
}

/* False if the operand is positional. `values` has a place for each parameter. */
static bool assign_keyword(Builder *builder, const Macro *macro, Span operand, Argument *values)
{
    Assembly *as = builder->as;
    Scanner in = scanner_of(operand);
    Span keyword = take_symbol(&in);
    if (!is_symbol(keyword) || !take(&in, '='))
        return false;
    const Name *name = name_of(as, keyword);
    for (size_t i = 0; i < macro->parameters.count; i++) {
        if (macro->parameters.items[i].name != name || !macro->parameters.items[i].is_keyword)
            continue;
        if (values[i].text.text)
            report_about(as, MSG_KEYWORD_TWICE, keyword);
        values[i] = build_argument(builder, span_between(in.at, in.end), true);
        return true;
    }
    bool positional = as->options->later_rules;
    report_about(as, positional ? MSG_KEYWORD_AS_POSITIONAL : MSG_KEYWORD_UNKNOWN, keyword);
    return !positional;
}

static void take_operands(Builder *builder, const Macro *macro, Frame *frame, Argument *values)
{
    Assembly *as = builder->as;
    Span operands = join_operands(as, as->statement->model, builder->arena);
    Scanner in = scanner_of(fold_operands(builder, macro, operands));
    if (in.at == in.end)
        return;
    do {
        const char *start = in.at;
        if (!skip_operand(&in) || peek(&in) == ')') {
            report(as, MSG_UNPAIRED, start);
            in.at = in.end;
        }
        Span operand = span_between(start, in.at);
        if (!assign_keyword(builder, macro, operand, values))
            *VECTOR_PUSH(&frame->positional) = build_argument(builder, operand, true);
    } while (take(&in, ','));
}

void call_macro(Assembly *as, const Macro *macro)
{
    Frame *frame = new_frame(as, macro);
    if (!frame)
        return;
    Builder builder = {.as = as, .arena = &frame->arena};
    const Model *model = as->statement->model;
    frame->label =
        has_sequence_symbol(model) ? omitted : build_argument(&builder, model->fields.name, true);
    size_t count = macro->parameters.count;
    Argument *values = arena_alloc(&frame->arena, count * sizeof *values);
    take_operands(&builder, macro, frame, values);

    /* Only now, since until here names had to mean what they do in the caller. */
    if (macro->label)
        bind_parameter(frame, macro->label, &frame->label);
    for (size_t i = 0, position = 0; i < count; i++) {
        const Parameter *parameter = &macro->parameters.items[i];
        if (!parameter->is_keyword)
            values[i] =
                position < frame->positional.count ? frame->positional.items[position++] : omitted;
        else if (!values[i].text.text)
            values[i] = build_argument(&builder, parameter->default_value, false);
        bind_parameter(frame, parameter->name, &values[i]);
    }
    enter_frame(as, frame);
}
