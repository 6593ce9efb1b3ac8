/* The grammar of the operand field: commas, keywords, parentheses and apostrophes. */
#include "read/param.h"

#include "base/utf8.h"
#include "job/dd.h"

enum { MOST_PARENTHESES = 16 };

/* The length of the first item, which a comma outside parentheses and apostrophes ends. */
static size_t item_length(const char *text, size_t length)
{
    bool quoted = false;
    int depth = 0;
    size_t at = 0;
    for (; at < length; at++) {
        if (text[at] > ',')
            continue;
        if (text[at] == '\'')
            quoted = !quoted;
        else if (!quoted && text[at] == ',' && !depth)
            break;
        else if (!quoted)
            depth += (text[at] == '(') - (text[at] == ')');
    }
    return at;
}

/* Cuts the text, which it keeps, into a keyword, a step name and a value. */
static Param param_of(char *text, const Statement *statement, size_t at)
{
    Param param = {.keyword = "", .value = text, .statement = statement, .at = (uint32_t)at};
    size_t keyword = name_span(text);
    size_t end = keyword;
    if (keyword && text[end] == '.')
        end += 1 + name_span(text + end + 1);
    if (keyword && text[end] == '=') {
        param.keyword = text;
        param.step = end > keyword ? text + keyword + 1 : NULL;
        param.value = text + end + 1;
        text[keyword] = text[end] = '\0';
    }
    param.value_at = param.at + (uint32_t)(param.value - text);
    param.field = param.keyword;
    return param;
}

static ParamList split(char *text, size_t length, const Statement *statement, size_t offset,
                       Arena *arena)
{
    ParamList params = {.capacity = 1};
    for (size_t at = 0; at < length; at++)
        params.capacity += text[at] == ',';
    params.items = arena_alloc(arena, params.capacity * sizeof *params.items);
    for (size_t at = 0, size; at <= length; at += size + 1) {
        size = item_length(text + at, length - at);
        text[at + size] = '\0';
        params.items[params.count++] = param_of(text + at, statement, offset + at);
    }
    return params;
}

static bool mistake(Statement *statement, Report *report, size_t at, Message message,
                    const char *detail)
{
    Where where = at_offset(statement, at);
    where.field = "";
    statement->broken = true;
    return report_add(report, where, message, "%s", detail);
}

static bool is_shown_as_is(const Statement *statement, size_t at)
{
    for (size_t i = 0; i < statement->replacements.count; i++)
        if (at - statement->replacements.items[i].at < statement->replacements.items[i].length)
            return false;
    return true;
}

/* Folds the text to upper case outside apostrophes, and sees that everything is closed. */
static bool fold_and_balance(Statement *statement, char *text, size_t *length, Report *report)
{
    size_t opened[MOST_PARENTHESES];
    size_t depth = 0;
    size_t quote = 0;
    bool quoted = false;
    bool warned = false;
    size_t at = 0;
    /* A blank that a symbol brought in ends the operands, as any other does. */
    for (; text[at] && (quoted || text[at] != ' '); at++) {
        if (text[at] == '\'') {
            quoted = !quoted;
            quote = at;
        } else if (quoted || (text[at] > ')' && text[at] < 'a')) {
            continue;
        } else if (text[at] == '(') {
            if (depth == MOST_PARENTHESES)
                return mistake(statement, report, at, E_PARENTHESIS, "they are nested too deeply");
            opened[depth++] = at;
        } else if (text[at] == ')' && !depth--) {
            return mistake(statement, report, at, E_PARENTHESIS, "this one was never opened");
        } else if (text[at] != upper(text[at])) {
            text[at] = upper(text[at]);
            if (!warned && is_shown_as_is(statement, at))
                report_add(report, at_offset(statement, at), W_LOWER_CASE,
                           "lower case outside apostrophes is read as upper case here, but IBM's "
                           "systems refuse it");
            warned = true;
        }
    }
    *length = at;
    if (quoted)
        return mistake(statement, report, quote, E_APOSTROPHE, "the string is not closed");
    return !depth ||
           mistake(statement, report, opened[depth - 1], E_PARENTHESIS, "this one is never closed");
}

void params_parse(Statement *statement, Report *report)
{
    char *text = arena_strdup(report->arena, statement->text);
    size_t length = 0;
    if (statement->broken || !fold_and_balance(statement, text, &length, report) || !length)
        return;
    statement->params = split(text, length, statement, 0, report->arena);
}

/* The offset just past the parenthesis that closes the one with which the text begins. */
static size_t group_length(const char *text)
{
    bool quoted = false;
    int depth = 0;
    size_t at = 0;
    do {
        quoted ^= text[at] == '\'';
        depth += quoted ? 0 : (text[at] == '(') - (text[at] == ')');
    } while (text[++at] && depth);
    return at;
}

bool param_is_list(const Param *param)
{
    return param->value[0] == '(' && param->value[1] && !param->value[group_length(param->value)];
}

ParamList param_split(const Param *param, Arena *arena)
{
    size_t edge = param_is_list(param);
    size_t length = strlen(param->value) - 2 * edge;
    ParamList items = split(arena_string(arena, param->value + edge, length), length,
                            param->statement, param->value_at + edge, arena);
    for (size_t i = 0; i < items.count; i++)
        items.items[i].field = param->field;
    return items;
}

const Param *params_find(const ParamList *params, const char *keyword)
{
    for (size_t i = 0; i < params->count; i++)
        if (same(params->items[i].keyword, keyword) && !params->items[i].step)
            return &params->items[i];
    return NULL;
}

static char *unquote(const char *text, size_t length, Arena *arena)
{
    char *plain = arena_string(arena, text, length);
    if (length < 2 || text[0] != '\'' || text[length - 1] != '\'')
        return plain;
    size_t to = 0;
    for (size_t from = 1; from + 1 < length; from += text[from] == '\'' ? 2 : 1)
        plain[to++] = text[from];
    plain[to] = '\0';
    return plain;
}

const char *param_text(const Param *param, Arena *arena)
{
    return *param->value == '\'' ? unquote(param->value, strlen(param->value), arena)
                                 : param->value;
}

const char *param_exact_text(const Param *param, Arena *arena)
{
    return unquote(param->statement->text + param->value_at, strlen(param->value), arena);
}

const char *param_program_text(const Param *param, Arena *arena)
{
    size_t edge = param_is_list(param);
    const char *text = param->value + edge;
    size_t length = strlen(param->value) - 2 * edge;
    char *joined = arena_alloc(arena, length + 1);
    size_t to = 0;
    for (size_t at = 0, size; at <= length; at += size + 1) {
        size = item_length(text + at, length - at);
        if (at)
            joined[to++] = ',';
        for (const char *from = unquote(text + at, size, arena); *from; from++) {
            from += from[0] == '&' && from[1] == '&';
            joined[to++] = *from;
        }
    }
    return joined;
}

bool name_check(Report *report, Where where, const char *name, size_t length)
{
    size_t sound = name_span(name);
    if (!length)
        return report_add(report, where, E_FORMAT, "a name is missing");
    if (sound < length) {
        uint32_t character;
        size_t size = utf8_decode(name + sound, length - sound, &character);
        return report_add(report, where, name[sound] == '&' ? E_AMPERSAND : E_CHARACTER,
                          "a name has letters, digits, @, # and $, not \"%.*s\"",
                          size ? (int)size : 1, name + sound);
    }
    if (length >= JOB_NAME_SIZE)
        return report_add(report, where, E_TOO_LONG, "%.*s has more than %d characters",
                          (int)length, name, JOB_NAME_SIZE - 1);
    return !is_digit(*name) ||
           report_add(report, where, E_FIRST_CHARACTER, "%.*s", (int)length, name);
}
