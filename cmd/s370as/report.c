/* Collects diagnostics, and shows them with their place and the macro calls that led there. */
#include "report.h"

#include "base/diag.h"

#include <stdlib.h>

enum {
    MOST_KEPT = 100000,
    MOST_SHOWN = 200,
    MOST_CALLS_SHOWN = 8,
    MOST_SUBJECT = 256,
};

static const struct {
    uint8_t number, severity;
    const char *text;
} messages[] = {
#define MESSAGE(name, number, severity, text) {number, severity, text},
#include "messages.h"
#undef MESSAGE
};

static bool is_within(const char *at, Span text)
{
    return (uintptr_t)at - (uintptr_t)text.text <= text.length;
}

static Span compose(Assembly *as, const char *pattern, Span subject)
{
    Buffer text = {0};
    for (; *pattern; pattern++) {
        if (*pattern == '%')
            buffer_append(&text, subject.text, MIN(subject.length, MOST_SUBJECT));
        else
            buffer_byte(&text, (uint8_t)*pattern);
    }
    Span kept = {arena_string(&as->arena, buffer_text(&text), text.length), text.length};
    buffer_free(&text);
    return kept;
}

/* A loop, or a duplication factor, would otherwise say the same thing thousands of times. */
static bool repeats_last(const Assembly *as, const Diagnostic *next)
{
    if (!as->diagnostics.count)
        return false;
    const Diagnostic *last = &as->diagnostics.items[as->diagnostics.count - 1];
    return last->number == next->number && last->at == next->at &&
           last->statement.model == next->statement.model &&
           last->statement.number == next->statement.number &&
           next->number != messages[MSG_MNOTE].number;
}

static void add(Assembly *as, Message message, unsigned severity, const char *at, Span subject,
                bool last_word)
{
    as->something_unsaid |= as->quiet;
    if (as->quiet || as->abandoned || severity < as->options->flag)
        return;
    as->severity = MAX(as->severity, severity);
    Statement *statement = as->statement;
    Diagnostic diagnostic = {
        .statement = *statement,
        .order = as->diagnostics.count,
        .at = at && is_within(at, statement->model->text) ? at : NULL,
        .number = messages[message].number,
        .severity = severity,
    };
    /* A statement that is not listed has its diagnostics on the last one that is. */
    Statement *listed = statement->number || !as->last ? statement : as->last;
    if (!statement->number)
        diagnostic.statement.number = as->statement_count;
    listed->flagged |= message != MSG_MNOTE;
    if (repeats_last(as, &diagnostic) || (as->diagnostics.count >= MOST_KEPT && !last_word))
        return;
    diagnostic.text = compose(as, messages[message].text, subject);
    *VECTOR_PUSH(&as->diagnostics) = diagnostic;
}

bool report_at(Assembly *as, Message message, const char *at, Span subject)
{
    add(as, message, messages[message].severity, at, subject, false);
    return false;
}

bool report(Assembly *as, Message message, const char *at)
{
    return report_at(as, message, at, span_of(""));
}

bool report_about(Assembly *as, Message message, Span subject)
{
    return report_at(as, message, subject.text, subject);
}

void report_mnote(Assembly *as, unsigned severity, Span text)
{
    add(as, MSG_MNOTE, severity, NULL, text, false);
}

bool abandon(Assembly *as, Message message, Span subject)
{
    as->quiet = false;
    as->ended = true;
    add(as, message, MAX(messages[message].severity, as->options->flag), subject.text, subject,
        true);
    as->abandoned = true;
    return false;
}

static int compare_diagnostics(const void *left, const void *right)
{
    const Diagnostic *a = left, *b = right;
    if (a->statement.number != b->statement.number)
        return a->statement.number < b->statement.number ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

void report_sort(Assembly *as)
{
    if (as->diagnostics.count)
        qsort(as->diagnostics.items, as->diagnostics.count, sizeof(Diagnostic),
              compare_diagnostics);
}

static void show_at(const Assembly *as, DiagLevel level, const Model *model, const char *at,
                    const char *text)
{
    uint32_t card, column;
    model_position(as, model, at, &card, &column);
    Buffer source = {0};
    if (card < cards_count(model->file)) {
        Span line = {cards_at(model->file, card), CARD_COLUMNS};
        while (line.length && line.text[line.length - 1] == ' ')
            line.length--;
        append_utf8(&source, line, as->options->page);
    }
    Place place = {model->file->name, cards_line(model->file, card), column,
                   source.length ? buffer_text(&source) : NULL};
    diag_report(level, &place, "%s", text);
    buffer_free(&source);
}

static void show_generated(const Assembly *as, const Statement *statement)
{
    const Fields *fields = &statement->generated->fields;
    const Span parts[] = {fields->name, fields->operation, fields->operands};
    Buffer text = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].length)
            buffer_byte(&text, ' ');
        append_utf8(&text, (Span){parts[i].text, MIN(parts[i].length, MOST_SUBJECT)},
                    as->options->page);
    }
    const Model *model = statement->model;
    Place place = {.file = model->file->name, .line = cards_line(model->file, model->card)};
    diag_report(DIAG_NOTE, &place, "generated as:%s", buffer_text(&text));
    buffer_free(&text);
}

/* Of a long chain, the innermost calls and the one in open code. */
static void show_calls(const Assembly *as, const Call *call)
{
    for (unsigned depth = 1; call; call = call->outer, depth++) {
        if (depth >= MOST_CALLS_SHOWN && call->outer)
            continue;
        if (depth > MOST_CALLS_SHOWN)
            diag_report(DIAG_NOTE, NULL, "%u more calls are left out", depth - MOST_CALLS_SHOWN);
        char *text = xprintf("in macro %s, called here", call->macro->text);
        show_at(as, DIAG_NOTE, call->model, call->model->fields.operation.text, text);
        free(text);
    }
}

static void show(const Assembly *as, const Diagnostic *diagnostic)
{
    const Statement *statement = &diagnostic->statement;
    const Fields *written = &statement->model->fields;
    DiagLevel level = diagnostic->severity > SEVERITY_WARNING ? DIAG_ERROR
                      : diagnostic->severity                  ? DIAG_WARNING
                                                              : DIAG_NOTE;
    const char *at = diagnostic->at;
    if (!at)
        at = written->operands.length ? written->operands.text : written->operation.text;
    Buffer text = {0};
    buffer_printf(&text, "IFO%03u ", diagnostic->number);
    append_utf8(&text, diagnostic->text, as->options->page);
    show_at(as, level, statement->model, at, buffer_text(&text));
    buffer_free(&text);
    if (statement->generated && diagnostic->number != messages[MSG_MNOTE].number)
        show_generated(as, statement);
    show_calls(as, statement->call);
}

void report_show(const Assembly *as)
{
    size_t count = as->diagnostics.count;
    for (size_t i = 0; i < count; i++) {
        /* The last is shown whatever the number, since it says why an assembly was abandoned. */
        if (i < MOST_SHOWN || (as->abandoned && i == count - 1))
            show(as, &as->diagnostics.items[i]);
    }
    if (count > MOST_SHOWN)
        diag_report(DIAG_NOTE, NULL, "there are %s%zu diagnostics; the listing has those not shown",
                    count >= MOST_KEPT ? "more than " : "", count);
}
