/* Takes a source through the phases that assembly.h describes. */
#include "base/diag.h"
#include "code/code.h"
#include "listing/listing.h"
#include "macro/macro.h"

#include <stdlib.h>

static void release(Assembly *as)
{
    coder_free(as);
    expander_free(as);
    for (size_t i = 0; i < as->members.count; i++)
        cards_free(as->members.items[i]);
    free(as->members.items);
    free(as->open_code.items);
    free(as->pushed_printing.items);
    free(as->diagnostics.items);
    map_free(&as->names);
    arena_free(&as->arena);
}

/* Stands for the END statement of a source that has none. */
static void supply_end(Assembly *as, const CardFile *source)
{
    Span text = span_of("END");
    Span nothing = {text.text + text.length, 0};
    Model *model = ARENA_NEW(&as->arena, Model);
    *model = (Model){.file = source,
                     .card = cards_count(source),
                     .text = text,
                     .fields = {.name = nothing, .operation = text, .operands = nothing}};
    static const Operation end = {"END", KIND_END, .first = place_end};
    as->statement = ARENA_NEW(&as->arena, Statement);
    *as->statement = (Statement){.model = model, .operation = &end};
    assemble_first(as);
}

static void assemble_program(Assembly *as, const CardFile *source, uint32_t *next, Buffer *deck)
{
    operations_start(as);
    coder_start(as);
    listing_start(as);
    read_open_code(as, source, next);
    bool reached_end = expand_open_code(as);
    if (!as->ended) {
        supply_end(as, source);
        if (reached_end)
            report(as, MSG_NO_END, NULL);
    }
    if (!as->abandoned)
        assemble_second(as);
    size_t size_before = deck->length;
    if (!as->abandoned)
        punch_deck(as, deck);
    report_sort(as);
    listing_finish(as, source, deck->length - size_before);
    if (!as->surroundings->silent)
        report_show(as);
}

/* The index of the first card from `next` on that is neither blank nor a comment. */
static uint32_t skip_comments(const CardFile *source, uint32_t next)
{

    for (; next < cards_count(source); next++) {
        const char *card = cards_at(source, next);
        if (card[0] != '*' && span_trim((Span){card, STATEMENT_COLUMNS}).length)
            break;
    }
    return next;
}

Outcome assemble(const CardFile *source, const Options *options, const Surroundings *surroundings)
{
    Outcome outcome = {0};
    uint32_t next = 0, rest;
    do {
        Assembly as = {.options = options, .surroundings = surroundings};
        assemble_program(&as, source, &next, &outcome.deck);
        outcome.severity = MAX(outcome.severity, as.severity);
        outcome.abandoned = as.abandoned;
        release(&as);
        rest = skip_comments(source, next);
    } while (options->batch && !outcome.abandoned && rest < cards_count(source));
    if (outcome.abandoned)
        outcome.deck.length = 0;
    else if (rest < cards_count(source) && !surroundings->silent)
        diag_report(DIAG_NOTE, &(Place){.file = source->name, .line = rest + 1, .column = 1},
                    "what follows END is not assembled without the option BATCH");
    return outcome;
}
