/* The instructions that speak to the listing: TITLE, EJECT, SPACE, PRINT and MNOTE. */
#include "listing/listing.h"

#include <stddef.h>

enum { TITLE_COLUMN = 9, NO_SEVERITY = -1, MNOTE_SEVERITY_WIDTH = 5 };

/* Whether the statement in hand takes effect. If it does, it is not listed itself. */
static bool takes_effect(Assembly *as)
{
    if (!is_printed(as) || as->statement->flagged)
        return false;
    as->listing->statement_done = true;
    return true;
}

/* The text of a quoted operand, in the scratch buffer. */
static bool take_string(Assembly *as, Scanner *in, Span *text)
{
    const char *start = in->at;
    Span inside;
    if (!take_quoted(in, &inside))
        return report(as, in->at > start ? MSG_QUOTES : MSG_QUOTE_EXPECTED, start);
    Buffer *scratch = &as->coder->scratch;
    scratch->length = 0;
    append_undoubled(scratch, inside);
    *text = (Span){buffer_text(scratch), scratch->length};
    return peek(in) == ' ' || report(as, MSG_BLANK_EXPECTED, in->at);
}

void list_title(Assembly *as, Scanner *in)
{
    Span text = {0};
    if (!take_string(as, in, &text))
        return;
    if (text.length > TITLE_MOST)
        report(as, MSG_TITLE_LENGTH, NULL);
    if (!as->listing)
        return;
    as->listing->title = blank_line();
    put_text(&as->listing->title, TITLE_COLUMN,
             (Span){text.text, MIN(text.length, (size_t)TITLE_MOST)});
    if (takes_effect(as))
        as->listing->lines_left = 0;
}

void list_eject(Assembly *as, Scanner *in)
{
    (void)in;
    if (takes_effect(as))
        as->listing->lines_left = 0;
}

void list_space(Assembly *as, Scanner *in)
{
    enum { MOST_LINES = 255 };
    int32_t count = 1;
    if (!is_omitted(in) && (take_self_defining(in, &count) != TERM_READ || peek(in) != ' '))
        report(as, MSG_SPACE, NULL);
    if (!takes_effect(as))
        return;
    PrintLine line = blank_line();
    if ((uint32_t)count >= as->listing->lines_left || count > MOST_LINES)
        as->listing->lines_left = 0;
    for (; count > 0 && as->listing->lines_left; count--)
        print_line(as, &line);
}

static bool set_print_option(Printing *printing, Span word)
{
    static const struct {
        const char *yes, *no;
        size_t field;
    } options[] = {
        {"ON", "OFF", offsetof(Printing, on)},
        {"GEN", "NOGEN", offsetof(Printing, generated)},
        {"DATA", "NODATA", offsetof(Printing, data)},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (span_is(word, options[i].yes) || span_is(word, options[i].no)) {
            *(bool *)((char *)printing + options[i].field) = span_is(word, options[i].yes);
            return true;
        }
    }
    return false;
}

/* It is listed if printing was on before it, or is on after it. */
void list_print(Assembly *as, Scanner *in)
{
    Printing after = as->printing;
    bool hidden = false;
    do {
        Span word = take_symbol(in);
        if (span_is(word, "NOPRINT"))
            hidden = true;
        else if (!set_print_option(&after, word) && (word.length || peek(in) != ','))
            report(as, MSG_PRINT_OPTION, word.text);
    } while (take(in, ','));
    if (as->listing && (hidden || is_printed(as))) {
        if (!hidden)
            print_statement(as);
        as->listing->statement_done = true;
    }
    as->printing = after;
}

/* SEVERITY,'TEXT' or ,'TEXT' is a diagnostic; *,'TEXT' or 'TEXT' is a comment. */
static bool take_mnote(Assembly *as, Scanner *in, int32_t *severity, Span *text)
{
    *severity = peek(in) == ',' ? 1 : NO_SEVERITY;
    if (peek(in) == '\'')
        return take_string(as, in, text);
    if (peek(in) == '*' && peek_ahead(in, 1) == ',')
        in->at++;
    else if (peek(in) != ',' &&
             !take_absolute(as, in, EARLIER_SYMBOLS, 0, UINT8_MAX, MSG_BYTE_RANGE, severity))
        return false;
    return expect_comma(as, in) && take_string(as, in, text);
}

void issue_mnote(Assembly *as, Scanner *in)
{
    int32_t severity;
    Span text = {0};
    if (!take_mnote(as, in, &severity, &text))
        as->statement->failed = true;
    else if (severity != NO_SEVERITY)
        report_mnote(as, (unsigned)severity, text);
}

/* One with a severity is listed whatever PRINT says, and a comment even with NOGEN. */
void list_mnote(Assembly *as, Scanner *in)
{
    bool starred = peek(in) == '*';
    int32_t severity;
    Span text = {0};
    if (!as->listing || !as->options->list || !take_mnote(as, in, &severity, &text))
        return;
    as->listing->statement_done = true;
    if (severity == NO_SEVERITY && !as->printing.on)
        return;
    Buffer line = {0};
    if (severity != NO_SEVERITY)
        buffer_printf(&line, "%*d,", MNOTE_SEVERITY_WIDTH, severity);
    else if (starred)
        buffer_string(&line, "*,");
    buffer_append(&line, text.text, text.length);
    print_numbered(as, (Span){buffer_text(&line), line.length});
    buffer_free(&line);
}
