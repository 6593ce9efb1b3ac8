/* Checks a data set's name, with the message that IBM's systems give for each mistake. */
#include "interpret/dsname.h"

#include "base/number.h"
#include "base/utf8.h"
#include "interpret/keyword.h"

enum { MOST_QUALIFIER = 8, MOST_GROUP_NAME = 35, MOST_GENERATION = 255 };

static Where at_part(const Param *param, const char *part)
{
    Where where = at_offset(param->statement, param->value_at + (size_t)(part - param->value));
    where.field = param->field;
    return where;
}

/* The hyphen, and the character of the 12-0 punch, were always allowed after the first. */
static size_t qualifier_span(const char *text)
{
    size_t length = 0;
    while (is_letter(text[length]) || is_digit(text[length]) ||
           (length && (text[length] == '-' || text[length] == '{')))
        length++;
    return length;
}

/* `ends` are the characters that may follow it, beside the end of the text. */
static bool check_qualifier(Interpreter *in, const Param *param, const char *at, const char *ends)
{
    Report *report = &in->report;
    int length = (int)qualifier_span(at);
    const char *end = at + length;
    if (!strchr(ends, *end)) {
        uint32_t character;
        size_t size = utf8_decode(end, strlen(end), &character);
        Message message = *end == '&' ? E_AMPERSAND : *end == '.' ? E_PERIOD : E_CHARACTER;
        return report_add(report, at_part(param, end), message, "\"%.*s\" cannot stand here",
                          size ? (int)size : 1, end);
    }
    if (!length)
        return report_add(report, at_part(param, at), *ends == '.' ? E_PERIOD : E_FORMAT,
                          "a part of the name is empty");
    if (length > MOST_QUALIFIER)
        return report_add(report, at_part(param, at), E_TOO_LONG,
                          "%.*s has more than %d characters", length, at, MOST_QUALIFIER);
    return !is_digit(*at) ||
           report_add(report, at_part(param, at), E_FIRST_CHARACTER, "%.*s", length, at);
}

/* Gives the end of the name, or NULL. */
static const char *check_qualifiers(Interpreter *in, const Param *param)
{
    const char *at = param->value;
    for (;; at++) {
        if (!check_qualifier(in, param, at, ".("))
            return NULL;
        at += qualifier_span(at);
        if (*at != '.')
            break;
    }
    if (at - param->value < JOB_DSNAME_SIZE)
        return at;
    report_add(&in->report, at_value(param), E_TOO_LONG, "a name may have %d characters",
               JOB_DSNAME_SIZE - 1);
    return NULL;
}

static bool parse_generation(Interpreter *in, const Param *param, const char *at, Jfcb *jfcb)
{
    bool has_sign = *at == '+' || *at == '-';
    char *digits = arena_string(in->arena, at + has_sign, strcspn(at + has_sign, ")"));
    uint64_t number;
    if (!parse_number(digits, MOST_GENERATION, &number) || (number && !has_sign))
        return report_add(&in->report, at_part(param, at), has_sign ? E_NUMBER : E_FIRST_CHARACTER,
                          "a generation is 0, or from -%d to +%d with its sign", MOST_GENERATION,
                          MOST_GENERATION);
    if (strlen(jfcb->dsname) > MOST_GROUP_NAME || jfcb->temporary)
        return report_add(&in->report, at_value(param), E_TOO_LONG,
                          "a generation data group has a lasting name of up to %d characters",
                          MOST_GROUP_NAME);
    jfcb->relative = true;
    jfcb->generation = *at == '-' ? -(int32_t)number : (int32_t)number;
    return true;
}

/* `at` is just after the name. */
static bool parse_suffix(Interpreter *in, const Param *param, const char *at, Jfcb *jfcb)
{
    if (!*at++)
        return true;
    const char *close = strchr(at, ')');
    if (!close || close[1])
        return report_add(&in->report, at_value(param), E_FORMAT,
                          "nothing may follow the closing parenthesis");
    if (*at == '+' || *at == '-' || is_digit(*at))
        return parse_generation(in, param, at, jfcb);
    if (!check_qualifier(in, param, at, ")"))
        return false;
    memcpy(jfcb->member, at, (size_t)(close - at));
    return true;
}

static bool parse_quoted(Interpreter *in, const Param *param, Jfcb *jfcb)
{
    char *name = arena_strdup(in->arena, param_text(param, in->arena));
    size_t length = strlen(name);
    char *open = strchr(name, '(');
    if (!length || *name == '\'')
        return report_add(&in->report, at_value(param), E_APOSTROPHE, "they must enclose the name");
    /* IBM's systems take even a parenthesis as part of such a name, which nobody means. */
    if (open && open > name && name[length - 1] == ')' && strlen(open) <= MOST_QUALIFIER + 2) {
        memcpy(jfcb->member, open + 1, strlen(open) - 2);
        *open = '\0';
    }
    return copy_string(jfcb->dsname, sizeof jfcb->dsname, name) ||
           report_add(&in->report, at_value(param), E_TOO_LONG, "a name may have %d characters",
                      JOB_DSNAME_SIZE - 1);
}

/* Gives the name after its one or two ampersands, or NULL if it is not a temporary name. */
static const char *temporary_name(const char *value)
{
    if (*value != '&')
        return NULL;
    const char *name = value + 1 + (value[1] == '&');
    char after = name[qualifier_span(name)];
    return value[1] == '&' || !after || after == '(' ? name : NULL;
}

bool dsname_parse(Interpreter *in, const Param *param, Jfcb *jfcb)
{
    const char *name = temporary_name(param->value);
    Param rest = *param;
    if (name) {
        rest.value = name;
        rest.value_at += (uint32_t)(name - param->value);
    }
    bool is_symbol = name == param->value + 1;
    if (!param_check_symbols(in, &rest) || (is_symbol && in->incomplete))
        return false;
    if (*param->value == '\'')
        return parse_quoted(in, param, jfcb);
    if (name && !check_qualifier(in, param, name, "("))
        return false;
    const char *end = name ? name + qualifier_span(name) : check_qualifiers(in, param);
    if (!end)
        return false;
    memcpy(jfcb->dsname, rest.value, (size_t)(end - rest.value));
    jfcb->temporary = name != NULL;
    if (is_symbol && param->statement->source != FROM_LIBRARY)
        report_add(&in->report, at_value(param), W_UNDEFINED_SYMBOL,
                   "the symbol &%s has no value, so this is the temporary data set &&%s",
                   jfcb->dsname, jfcb->dsname);
    return parse_suffix(in, param, end, jfcb);
}

bool dsname_check_plain(Interpreter *in, const Param *param)
{
    Jfcb jfcb = {0};
    if (!param_check_symbols(in, param) || !dsname_parse(in, param, &jfcb))
        return false;
    return (!jfcb.temporary && !jfcb.relative && !*jfcb.member) ||
           report_add(&in->report, at_value(param), E_FORMAT,
                      "the plain name of a cataloged data set is needed here");
}
