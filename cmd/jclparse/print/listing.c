/* Lays out the JCL listing. */
#include "print/listing.h"

enum { NUMBER_WIDTH = 5, CARD_INDENT = 10 };

typedef struct {
    Buffer *out;
    Buffer scratch;
    bool has_heading;
} Listing;

/* A zero is left blank. */
static void begin_line(Listing *listing, uint32_t number)
{
    if (number)
        buffer_printf(listing->out, "%*u", NUMBER_WIDTH, number);
    buffer_fill(listing->out, ' ', number ? CARD_INDENT - NUMBER_WIDTH : CARD_INDENT);
}

/* Appends text without its passwords, its control characters and its trailing blanks. */
static void end_line(Listing *listing, const char *text, size_t length)
{
    listing->scratch.length = 0;
    buffer_append(&listing->scratch, text, length);
    char *shown = buffer_text(&listing->scratch);
    hide_passwords(shown);
    while (length && shown[length - 1] == ' ')
        length--;
    append_printable(listing->out, shown, length);
    buffer_byte(listing->out, '\n');
}

static const char *prefix_of(const Statement *statement, const Card *card)
{
    static const char *const prefixes[][2] = {
        [FROM_INPUT] = {"//", "//"},
        [FROM_LIBRARY] = {"XX", "X/"},
        [FROM_INSTREAM_PROCEDURE] = {"++", "+/"},
    };
    CardKind kind = card_kind(card);
    if (kind == CARD_COMMENT || kind == CARD_DELIMITER)
        return "***";
    return kind == CARD_STATEMENT ? prefixes[statement->source][statement->overridden] : NULL;
}

static void append_statement(Listing *listing, const Statement *statement)
{
    for (size_t i = 0; i < statement->cards.count; i++) {
        const Card *card = &statement->cards.items[i];
        const char *prefix = prefix_of(statement, card);
        if (!prefix)
            continue;
        begin_line(listing, i == statement->first_card ? statement->number : 0);
        buffer_string(listing->out, prefix);
        size_t skipped = card_kind(card) == CARD_COMMENT ? strlen(prefix) : IDENTIFIER_SIZE;
        end_line(listing, card->line.text + skipped, card->line.length - skipped);
    }
}

static bool is_wanted(const Interpreter *in, const Statement *statement)
{
    StatementLevel level = in->job.jct.statement_level;
    /* A message is no use without the statement that it is about. */
    return level == LIST_ALL || in->job.jct.jcl_error || statement == in->job_statement ||
           (level == LIST_INPUT_ONLY && statement->source == FROM_INPUT);
}

static void append_message(Listing *listing, uint32_t number, const char *text)
{
    if (!listing->has_heading)
        buffer_string(listing->out, " STMT NO. MESSAGE\n");
    listing->has_heading = true;
    begin_line(listing, number);
    end_line(listing, text, strlen(text));
}

/* IBM's own words, and under them the rest of what is known. */
static void append_diagnostic(Listing *listing, Arena *arena, const Diagnostic *diagnostic)
{
    const char *id = messages[diagnostic->message].id;
    const char *text = arena_upper(arena, diagnostic->text, strlen(diagnostic->text));
    const char *label = id ? id : diagnostic->message < WARNING_COUNT ? "WARNING:" : "ERROR:";
    append_message(listing, diagnostic->statement ? diagnostic->statement->number : 0,
                   arena_printf(arena, "%s %s", label, text));
    if (diagnostic->detail)
        append_message(
            listing, 0,
            arena_printf(arena, "        line %u: %s", diagnostic->place.line, diagnostic->detail));
    if (diagnostic->cure)
        append_message(listing, 0, arena_printf(arena, "        %s", diagnostic->cure));
}

void listing_append(const Interpreter *in, Buffer *out)
{
    Listing listing = {.out = out};
    for (size_t i = 0; i < in->listed.count; i++)
        if (is_wanted(in, in->listed.items[i]))
            append_statement(&listing, in->listed.items[i]);

    for (size_t i = 0; i < in->numbered.count; i++) {
        const Statement *statement = in->numbered.items[i];
        if (statement->replacements.count && is_wanted(in, statement))
            append_message(
                &listing, statement->number,
                arena_printf(in->arena, "IEF653I SUBSTITUTION JCL - %s", statement->text));
    }
    bool warned = false;
    for (size_t i = 0; i < in->report.diagnostics.count; i++) {
        const Diagnostic *diagnostic = &in->report.diagnostics.items[i];
        warned |= diagnostic->message < WARNING_COUNT && messages[diagnostic->message].id;
        append_diagnostic(&listing, in->arena, diagnostic);
    }
    if (warned)
        append_message(&listing, 0,
                       arena_printf(in->arena, "IEF677I WARNING MESSAGE(S) FOR JOB %s ISSUED",
                                    in->job.jct.name));
    buffer_free(&listing.scratch);
}
