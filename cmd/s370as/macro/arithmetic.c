/*
 * The arithmetic and logical expressions of conditional assembly. One grammar serves both, since
 * a parenthesis does not show which follows. Blanks count only outside all parentheses.
 *
 * A fault in a value is reported and evaluation goes on, as in XF. One in the syntax ends it.
 */
#include "code/code.h"
#include "macro/macro.h"

typedef struct {
    Assembly *as;
    Scanner *in;
    unsigned depth;
    bool bitwise; /* AND, OR, XOR and NOT in an arithmetic expression work on all 32 bits */
} Parser;

enum { LESS = 1, EQUAL = 2, GREATER = 4 };

static const struct {
    const char *name;
    unsigned outcomes;
} relations[] = {
    {"EQ", EQUAL},   {"NE", LESS | GREATER}, {"LT", LESS},
    {"GT", GREATER}, {"LE", LESS | EQUAL},   {"GE", GREATER | EQUAL},
};

static bool disjunction(Parser *parser, int32_t *value);

static void skip_inner_blanks(const Parser *parser)
{
    if (parser->depth)
        skip_blanks(parser->in);
}

static bool take_keyword(const Parser *parser, const char *word)
{
    skip_inner_blanks(parser);
    size_t i = 0;
    for (; word[i]; i++)
        if (upper(peek_ahead(parser->in, i)) != word[i])
            return false;
    parser->in->at += i;
    return true;
}

static int32_t checked(const Parser *parser, int64_t result, const char *at)
{
    if (result >= INT32_MIN && result <= INT32_MAX)
        return (int32_t)result;
    report(parser->as, MSG_SET_OVERFLOW, at);
    return 0;
}

/* The later assemblers know the absolute symbols that have been defined so far. */
static bool symbol_value(Assembly *as, Span text, int32_t *value)
{
    return as->options->later_rules && is_symbol(text) &&
           absolute_symbol_value(name_of(as, text), value);
}

static bool variable_term(const Parser *parser, int32_t *value)
{
    Assembly *as = parser->as;
    VariableUse use;
    if (!take_variable(as, parser->in, false, &use))
        return false;
    *value = use.kind == USE_NUMBER ? use.number : 0;
    if (use.kind == USE_NUMBER)
        return true;
    if (!use.text.length) {
        if (!as->options->later_rules)
            report_about(as, MSG_NULL_NUMBER, use.written);
        return true;
    }
    /* To XF a SETC symbol can stand for a decimal term, and a parameter for any. */
    bool allowed =
        use.kind == USE_ARGUMENT || is_digit(use.text.text[0]) || as->options->later_rules;
    if (!(allowed && is_self_defining(use.text, value)) && !symbol_value(as, use.text, value)) {
        report_at(as, MSG_NOT_A_NUMBER, use.written.text, use.text);
        *value = 0;
    }
    return true;
}

static bool parenthesized(Parser *parser, int32_t *value)
{
    parser->depth++;
    bool good = disjunction(parser, value);
    skip_inner_blanks(parser);
    parser->depth--;
    return good && (take(parser->in, ')') || report(parser->as, MSG_SET_SYNTAX, parser->in->at));
}

static bool primary(Parser *parser, int32_t *value)
{
    Scanner *in = parser->in;
    const char *start = in->at;
    if (take(in, '('))
        return parenthesized(parser, value);
    if (peek(in) == '&')
        return variable_term(parser, value);
    TermResult term = take_self_defining(in, value);
    if (term == TERM_READ)
        return true;
    if (term == TERM_ABSENT && peek_ahead(in, 1) == '\'' && is_one_of(upper(peek(in)), "LKNSID")) {
        in->at += 2;
        return take_numeric_attribute(parser->as, in, upper(*start), value);
    }
    if (term == TERM_ABSENT && !take_symbol(in).length)
        return report(parser->as, MSG_SET_SYNTAX, start);
    Span written = span_between(start, in->at);
    return symbol_value(parser->as, written, value) ||
           report_about(parser->as, MSG_NOT_SELF_DEFINING, written);
}

static bool signed_primary(Parser *parser, int32_t *value)
{
    Expander *expander = parser->as->expander;
    const char *start = parser->in->at;
    bool negative = false;
    for (skip_inner_blanks(parser); is_one_of(peek(parser->in), "+-"); skip_inner_blanks(parser))
        negative ^= *parser->in->at++ == '-';
    if (expander->nesting >= MOST_PARENTHESES)
        return report(parser->as, MSG_TOO_COMPLEX, start);
    expander->nesting++;
    bool good = primary(parser, value);
    expander->nesting--;
    if (good && negative)
        *value = checked(parser, -(int64_t)*value, start);
    skip_inner_blanks(parser);
    return good;
}

static bool product(Parser *parser, int32_t *value)
{
    if (!signed_primary(parser, value))
        return false;
    while (peek(parser->in) == '*' || peek(parser->in) == '/') {
        const char *sign = parser->in->at++;
        int32_t right;
        if (!signed_primary(parser, &right))
            return false;
        int64_t left = *value;
        *value = checked(parser, *sign == '*' ? left * right : right ? left / right : 0, sign);
    }
    return true;
}

static bool sum(Parser *parser, int32_t *value)
{
    if (!product(parser, value))
        return false;
    while (peek(parser->in) == '+' || peek(parser->in) == '-') {
        const char *sign = parser->in->at++;
        int32_t right;
        if (!product(parser, &right))
            return false;
        int64_t left = *value;
        *value = checked(parser, *sign == '+' ? left + right : left - right, sign);
    }
    return true;
}

/* The outcomes that make the operator true; 0 if there is no operator. */
static unsigned take_relation(const Parser *parser)
{
    skip_inner_blanks(parser);
    if (!is_letter(peek(parser->in)))
        return 0;
    for (size_t i = 0; i < COUNT_OF(relations); i++)
        if (take_keyword(parser, relations[i].name))
            return relations[i].outcomes;
    return 0;
}

/* The shorter string is the lesser, whatever it holds. */
static unsigned compare_strings(Span left, Span right)
{
    if (left.length != right.length)
        return left.length < right.length ? LESS : GREATER;
    for (size_t i = 0; i < left.length; i++) {
        uint8_t a = latin1_to_ebcdic[(uint8_t)left.text[i]];
        uint8_t b = latin1_to_ebcdic[(uint8_t)right.text[i]];
        if (a != b)
            return a < b ? LESS : GREATER;
    }
    return EQUAL;
}

static bool character_relation(const Parser *parser, int32_t *value)
{
    Assembly *as = parser->as;
    size_t mark = as->expander->strings.length;
    bool good = append_character_expression(as, parser->in);
    size_t split = as->expander->strings.length - mark;
    unsigned outcomes = good ? take_relation(parser) : 0;
    if (good && !outcomes)
        good = report(as, MSG_SET_SYNTAX, parser->in->at);
    skip_inner_blanks(parser);
    good = good && append_character_expression(as, parser->in);
    Span both = pop_string(as, mark);
    if (good)
        *value = (compare_strings((Span){both.text, split},
                                  (Span){both.text + split, both.length - split}) &
                  outcomes) != 0;
    return good;
}

static bool relation(Parser *parser, int32_t *value)
{
    if (starts_character_expression(parser->in))
        return character_relation(parser, value);
    if (!sum(parser, value))
        return false;
    unsigned outcomes = take_relation(parser);
    int32_t right;
    if (!outcomes || !sum(parser, &right))
        return !outcomes;
    *value = (outcomes & (*value < right ? LESS : *value > right ? GREATER : EQUAL)) != 0;
    return true;
}

static int32_t truth(const Parser *parser, int32_t value)
{
    return parser->bitwise ? value : value != 0;
}

static bool negation(Parser *parser, int32_t *value)
{
    bool negated = false;
    skip_inner_blanks(parser);
    while (is_one_of(peek_ahead(parser->in, strlen("NOT")), " (&'") &&
           take_keyword(parser, "NOT")) {
        negated = !negated;
        skip_inner_blanks(parser);
    }
    if (!relation(parser, value))
        return false;
    if (negated)
        *value = parser->bitwise ? ~*value : !*value;
    return true;
}

static bool conjunction(Parser *parser, int32_t *value)
{
    if (!negation(parser, value))
        return false;
    while (take_keyword(parser, "AND")) {
        int32_t right;
        if (!negation(parser, &right))
            return false;
        *value = truth(parser, *value) & truth(parser, right);
    }
    return true;
}

static bool disjunction(Parser *parser, int32_t *value)
{
    if (!conjunction(parser, value))
        return false;
    for (;;) {
        bool exclusive = take_keyword(parser, "XOR");
        if (!exclusive && !take_keyword(parser, "OR"))
            return true;
        int32_t right;
        if (!conjunction(parser, &right))
            return false;
        int32_t left = truth(parser, *value);
        *value = exclusive ? left ^ truth(parser, right) : left | truth(parser, right);
    }
}

bool take_arithmetic(Assembly *as, Scanner *in, int32_t *value)
{
    Parser parser = {.as = as, .in = in, .bitwise = true};
    return sum(&parser, value);
}

bool take_logical(Assembly *as, Scanner *in, bool *value)
{
    Parser parser = {.as = as, .in = in};
    int32_t number;
    if (!signed_primary(&parser, &number))
        return false;
    *value = number != 0;
    return true;
}
