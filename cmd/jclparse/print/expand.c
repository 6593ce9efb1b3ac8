/*
 * Statements keep their parameters as written. Steps keep their names, unless something refers to
 * one whose name an earlier step has too: that one is renamed, and its references with it.
 */
#include "print/expand.h"

#include "convert/instream.h"
#include "print/layout.h"

#include <stdlib.h>

enum { RECORDS_AT_ONCE = 64, STEM_COLUMNS = 4 };

/* Any pair of these may be a delimiter. */
static const char delimiter_characters[] = "$#@ZYXWVUTSRQPONMLKJIHGFEDCBA9876543210";

typedef struct {
    const Interpreter *in;
    FILE *stream;
    const char *names[JOB_MOST_STEPS];
    size_t first, next; /* the references of the statement in hand lie between these */
    Buffer operands, out;
} Expander;

static void flush(Expander *expander)
{
    fwrite(buffer_text(&expander->out), 1, expander->out.length, expander->stream);
    expander->out.length = 0;
}

static void name_steps(Expander *expander)
{
    const Interpreter *in = expander->in;
    for (size_t i = 0; i < in->job.steps.count; i++)
        expander->names[i] = in->job.steps.items[i].sct.name;
    for (size_t i = 0; i < in->references.count; i++) {
        uint32_t step = in->references.items[i].step;
        const char **name = &expander->names[step - 1];
        for (size_t earlier = 0; earlier + 1 < step; earlier++)
            if (same(expander->names[earlier], *name))
                *name = arena_printf(in->arena, "%.*s#%u", STEM_COLUMNS, *name, step);
    }
}

static void append_value(Expander *expander, const Param *param)
{
    const char *at = param->value;
    size_t length = strlen(at);
    for (size_t i = expander->first; i < expander->next; i++) {
        const StepReference *reference = &expander->in->references.items[i];
        size_t offset = reference->at - param->value_at;
        if (reference->statement != param->statement || offset >= length ||
            param->value + offset < at)
            continue;
        buffer_append(&expander->operands, at, (size_t)(param->value + offset - at));
        buffer_string(&expander->operands, expander->names[reference->step - 1]);
        at = param->value + offset + reference->length;
    }
    buffer_string(&expander->operands, at);
}

static bool is_left_out(const Param *param, const FlatStatement *flat)
{
    if (flat->statement->operation == OP_JOB || flat->statement->operation == OP_NJB)
        return same(param->keyword, "PASSWORD");
    return !*param->value || same(param->keyword, "DLM") || same(param->keyword, "SYMBOLS") ||
           (flat->data && !*param->keyword);
}

static void append_params(Expander *expander, const FlatStatement *flat)
{
    Buffer *operands = &expander->operands;
    Arena *arena = expander->in->arena;
    bool in_dcb = false;
    bool first = !operands->length;
    for (size_t i = 0; i < flat->params.count; i++) {
        const Param *param = &flat->params.items[i];
        if (is_left_out(param, flat))
            continue;
        buffer_string(operands, first ? "" : ",");
        first = false;
        if (same(param->field, "DCB") && !in_dcb)
            buffer_string(operands, "DCB=(");
        in_dcb = same(param->field, "DCB");
        if (*param->keyword && !same(param->keyword, "DCB"))
            buffer_printf(operands, "%s=", param->keyword);
        if (same(param->keyword, "PARM"))
            layout_string(param_program_text(param, arena), true, operands);
        else if (same(param->keyword, "PATH"))
            layout_string(param_exact_text(param, arena), false, operands);
        else
            append_value(expander, param);
    }
    buffer_string(operands, in_dcb ? ")" : "");
}

typedef bool RecordVisitor(Expander *expander, const char *text, size_t length, void *context);

static bool visit_records(Expander *expander, const InStream *data, RecordVisitor *visit,
                          void *context)
{
    uint8_t *records = xmalloc((size_t)RECORDS_AT_ONCE * data->width);
    Buffer text = {0};
    bool sound = true;
    for (uint64_t done = 0; sound && done < data->records; done++) {
        size_t index = done % RECORDS_AT_ONCE;
        if (!index)
            sound = instream_fetch(expander->in, data, done,
                                   MIN(data->records - done, (uint64_t)RECORDS_AT_ONCE), records);
        const uint8_t *record = records + index * data->width;
        text.length = 0;
        if (sound)
            codepage_decode(&expander->in->settings->page, record, ebcdic_trim(record, data->width),
                            &text);
        sound = sound && visit(expander, buffer_text(&text), text.length, context);
    }
    buffer_free(&text);
    free(records);
    return sound;
}

/* Which pairs of ASCII characters begin a record. */
typedef struct {
    bool begins[128][128];
} Beginnings;

static bool note_beginning(Expander *expander, const char *text, size_t length, void *context)
{
    (void)expander;
    if (length >= 2 && !((text[0] | text[1]) & 0x80))
        ((Beginnings *)context)->begins[(uint8_t)text[0]][(uint8_t)text[1]] = true;
    return strlen(text) == length && !strpbrk(text, "\n\r\t\x1A");
}

static bool print_record(Expander *expander, const char *text, size_t length, void *context)
{
    (void)context;
    buffer_append(&expander->out, text, length);
    buffer_byte(&expander->out, '\n');
    flush(expander);
    return true;
}

static bool choose_delimiter(const Beginnings *used, char delimiter[3])
{
    for (const char *a = delimiter_characters; *a; a++)
        for (const char *b = delimiter_characters; *b; b++)
            if (!used->begins[(uint8_t)*a][(uint8_t)*b])
                return (delimiter[0] = *a) && (delimiter[1] = *b);
    return false;
}

static bool print_dd_with_data(Expander *expander, const FlatStatement *flat, Error *error)
{
    Beginnings used = {0};
    char delimiter[] = "/*";
    if (!visit_records(expander, flat->data, note_beginning, &used) ||
        (used.begins['/']['*'] && !choose_delimiter(&used, delimiter)))
        return error_set(error, "the in-stream data of DD %s is not text", flat->name);
    buffer_string(&expander->operands, used.begins['/']['/'] || *delimiter != '/' ? "DATA" : "*");
    if (*delimiter != '/')
        buffer_printf(&expander->operands, ",DLM=%s", delimiter);
    append_params(expander, flat);
    layout_statement(flat->name, "DD", buffer_text(&expander->operands), ',', &expander->out);
    bool printed = visit_records(expander, flat->data, print_record, NULL);
    buffer_printf(&expander->out, "%s\n", delimiter);
    return printed || error_errno(error, "the in-stream data of DD %s cannot be read", flat->name);
}

static const char *relation_text(const Expander *expander, const Term *term)
{
    static const char *const operators[] = {">", ">=", "=", "NE", "<", "<="};
    Arena *arena = expander->in->arena;
    const char *step =
        term->step ? arena_printf(arena, "%s.", expander->names[term->step - 1]) : "";
    const char *comparison = operators[term->comparison];
    switch (term->kind) {
    case TERM_RC:
        return arena_printf(arena, "%sRC %s %u", step, comparison, term->value);
    case TERM_SYSTEM_ABEND:
        return arena_printf(arena, "%sABENDCC %s S%03X", step, comparison, term->value);
    case TERM_USER_ABEND:
        return arena_printf(arena, "%sABENDCC %s U%04u", step, comparison, term->value);
    default:
        return arena_printf(arena, "%s%s", step, term->kind == TERM_RUN ? "RUN" : "ABEND");
    }
}

/* The index of the first term of the operand that ends at `last`. */
static size_t operand_start(const Term *terms, size_t last)
{
    for (size_t needed = 1;; last--) {
        needed += terms[last].kind > TERM_NOT ? 2 : terms[last].kind == TERM_NOT;
        if (!--needed)
            return last;
    }
}

/* AND and OR bind from the left, so only a right operand ever needs parentheses. */
static void append_expression(Expander *expander, const Term *terms, size_t last, bool enclosed)
{
    Buffer *operands = &expander->operands;
    TermKind kind = terms[last].kind;
    enclosed &= kind != TERM_NOT;
    buffer_string(operands, enclosed ? "( " : "");
    if (kind == TERM_NOT) {
        buffer_string(operands, "NOT ");
        append_expression(expander, terms, last - 1, true);
    } else if (kind > TERM_NOT) {
        append_expression(expander, terms, operand_start(terms, last - 1) - 1, false);
        buffer_string(operands, kind == TERM_AND ? " AND " : " OR ");
        append_expression(expander, terms, last - 1, terms[last - 1].kind > TERM_NOT);
    } else {
        buffer_string(operands, relation_text(expander, &terms[last]));
    }
    buffer_string(operands, enclosed ? " )" : "");
}

static void print_job_statement(Expander *expander, const FlatStatement *flat)
{
    const Interpreter *in = expander->in;
    if (in->has_priority_card)
        buffer_printf(&expander->out, "/*PRIORITY %u\n", in->job.jct.priority);
    /* RESTART= is the last reference to be resolved. */
    expander->next = in->references.count;
    expander->first = expander->next - (expander->next > 0);
    append_params(expander, flat);
    expander->first = expander->next = 0;
    layout_statement(flat->name, "JOB", buffer_text(&expander->operands), ',', &expander->out);
    for (size_t i = 0; i < in->control_cards.count; i++)
        buffer_printf(&expander->out, "%s\n", in->control_cards.items[i].line.text);
}

static bool print_statement(Expander *expander, const FlatStatement *flat, Error *error)
{
    const Job *job = &expander->in->job;
    Operation operation = flat->statement->operation;
    const char *name = flat->name;
    if (flat->data)
        return print_dd_with_data(expander, flat, error);
    if (operation == OP_EXEC) {
        const Sct *sct = &job->steps.items[flat->number - 1].sct;
        if (*sct->procedure)
            buffer_printf(&expander->out, "//* %s%s%s, from procedure %s\n", sct->caller,
                          *sct->caller ? "." : "", sct->name, sct->procedure);
        name = expander->names[flat->number - 1];
    } else if (operation == OP_IF) {
        const IfTest *test = &job->jct.ifs.items[flat->number - 1];
        append_expression(expander, test->terms.items, test->terms.count - 1, false);
        buffer_string(&expander->operands, " THEN");
    } else if (operation == OP_COMMAND || operation == OP_OPERATOR) {
        layout_string(flat->name, true, &expander->operands);
        name = "";
        operation = OP_COMMAND;
    }
    append_params(expander, flat);
    layout_statement(name, operation_name(operation), buffer_text(&expander->operands),
                     operation == OP_IF ? ' ' : ',', &expander->out);
    return true;
}

bool expand_job(const Interpreter *in, FILE *stream, Error *error)
{
    Expander expander = {in, stream, .first = 0};
    name_steps(&expander);
    print_job_statement(&expander, in->flat.items);
    bool printed = true;
    for (size_t i = 1; printed && i < in->flat.count; i++) {
        expander.first = expander.next;
        while (expander.next < in->references.count &&
               in->references.items[expander.next].flat <= i)
            expander.next++;
        expander.operands.length = 0;
        printed = print_statement(&expander, &in->flat.items[i], error);
        flush(&expander);
    }
    buffer_string(&expander.out, printed ? "//\n" : "");
    flush(&expander);
    buffer_free(&expander.operands);
    buffer_free(&expander.out);
    return printed;
}
