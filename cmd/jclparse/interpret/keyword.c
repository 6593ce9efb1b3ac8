/* Identifies parameters by the tables of keywords, and takes the common kinds of value. */
#include "interpret/keyword.h"

#include "convert/symbol.h"

static const Keyword *find_row(const Keyword *row, const char *name, bool positional)
{
    for (; row && row->name; row++)
        if ((same(row->name, name) || (row->alias && same(row->alias, name))) &&
            row->positional == positional)
            return row;
    return NULL;
}

const Keyword *keyword_find(const KeywordSet *set, const char *name, bool *recorded)
{
    const Keyword *rule = NULL;
    for (const KeywordSet *part = set; part && !rule; part = part->more)
        rule = find_row(part->acting, name, false);
    *recorded = !rule;
    for (const KeywordSet *part = set; part && !rule; part = part->more)
        rule = find_row(part->recorded, name, false);
    return rule;
}

static void guess_rows(const Keyword *row, Guess *guess)
{
    for (; row && row->name; row++) {
        if (row->alias)
            guess_consider(guess, row->alias);
        guess_consider(guess, row->name);
    }
}

void keyword_guess(const KeywordSet *set, Guess *guess)
{
    for (; set; set = set->more) {
        guess_rows(set->acting, guess);
        guess_rows(set->recorded, guess);
    }
}

static bool report_unknown(Interpreter *in, const Param *param, const KeywordSet *set)
{
    Where where = at_keyword(param);
    where.field = param->field == param->keyword ? "" : param->field;
    Guess guess = {.word = *param->keyword ? param->keyword : param->value};
    keyword_guess(set, &guess);
    if (*param->keyword)
        report_add(&in->report, where, E_KEYWORD, "%s", param->keyword);
    else
        report_add(&in->report, where, E_POSITIONAL, "%.40s", param->value);
    if (guess.best)
        report_cure(&in->report, "did you mean %s?", guess.best);
    return false;
}

bool keyword_identify(Interpreter *in, Param *param, const KeywordSet *set)
{
    if (*param->keyword)
        param->rule = keyword_find(set, param->keyword, &param->recorded);
    else
        param->rule = find_row(set->acting, param->value, true);
    if (param->rule && param->step)
        return report_add(&in->report, at_keyword(param), E_FORMAT,
                          "%s.%s can stand only on the call of a procedure", param->keyword,
                          param->step);
    return param->rule ||
           ((*param->keyword || param_check_symbols(in, param)) && report_unknown(in, param, set));
}

static bool conflict(const Keyword *a, const Keyword *b)
{
    return a->excludes & b->kind || b->excludes & a->kind;
}

bool keyword_displaces(const Keyword *overriding, const Keyword *old)
{
    return conflict(overriding, old) || overriding->replaces & old->kind;
}

void params_admit(Interpreter *in, ParamList *params, const Param *param)
{
    for (size_t i = 0; i < params->count; i++) {
        const Param *earlier = &params->items[i];
        if (earlier->rule == param->rule) {
            report_add(&in->report, at_keyword(param), E_EXCLUSIVE, "%s is given twice",
                       param->rule->name);
            return;
        }
        if (conflict(earlier->rule, param->rule) && *earlier->value && *param->value) {
            report_add(&in->report, at_keyword(param), E_EXCLUSIVE, "%s cannot stand with %s",
                       param->rule->name, earlier->rule->name);
            return;
        }
    }
    *LIST_PUSH(in->arena, params) = *param;
}

ParamList params_identify(Interpreter *in, const ParamList *params, size_t first,
                          const KeywordSet *set)
{
    ParamList known = {arena_alloc(in->arena, params->count * sizeof(Param)), 0, params->count};
    for (size_t i = first; i < params->count; i++) {
        Param param = params->items[i];
        /* A symbol with an empty value may leave a comma with nothing after it. */
        if (!*param.keyword && !*param.value && param.statement->replacements.count)
            continue;
        if (!*param.keyword && !*param.value)
            report_add(&in->report, at_keyword(&param), E_FORMAT, "there is a comma too many");
        else if (!*param.keyword && known.count && param_check_symbols(in, &param))
            report_add(&in->report, at_keyword(&param), E_FORMAT,
                       "%.40s is not KEYWORD=VALUE, and a positional parameter must come first",
                       param.value);
        else if ((*param.keyword || !known.count) && keyword_identify(in, &param, set))
            params_admit(in, &known, &param);
    }
    return known;
}

bool param_check_symbols(Interpreter *in, const Param *param)
{
    if (!param->statement->has_undefined)
        return true;
    bool quoted = false;
    const char *scanned = param->value;
    for (const char *symbol; (symbol = symbol_in(scanned)); scanned = symbol + 1) {
        for (; scanned < symbol; scanned++)
            quoted ^= *scanned == '\'';
        if (in->incomplete)
            return false;
        Where where =
            at_offset(param->statement, param->value_at + (size_t)(symbol - param->value));
        where.field = param->field;
        int length = (int)name_span(symbol + 1);
        if (quoted) {
            report_add(&in->report, where, W_UNDEFINED_SYMBOL,
                       "the symbol &%.*s has no value, and stays as it is", length, symbol + 1);
            continue;
        }
        /* A site's own system symbols are no more to be seen than its procedures are. */
        report_add(&in->report, where, in->settings->syntax_only ? W_UNDEFINED_SYMBOL : E_AMPERSAND,
                   "the symbol &%.*s is undefined", length, symbol + 1);
        report_cure(&in->report, "give it a value with SET, or with -D %.*s=VALUE", length,
                    symbol + 1);
        return false;
    }
    return true;
}

void params_take(Interpreter *in, const ParamList *params, void *target, OperandList *recorded)
{
    for (size_t i = 0; i < params->count; i++) {
        const Param *param = &params->items[i];
        if (!*param->value || (!param->rule->ampersands && !param_check_symbols(in, param)))
            continue;
        if (param->rule->take(in, param, target) && param->recorded)
            *LIST_PUSH(in->arena, recorded) = (Operand){param->rule->name, param->value};
    }
}

/* Spare parentheses around a simple value mean nothing. */
static Param bare(Interpreter *in, const Param *param)
{
    Param inner = *param;
    while (param_is_list(&inner)) {
        ParamList items = param_split(&inner, in->arena);
        if (items.count > 1 || *items.items->keyword)
            break;
        inner.value = items.items->value;
        inner.value_at = items.items->value_at;
    }
    return inner;
}

bool param_take_as(Interpreter *in, const Param *param, const Keyword *rule, void *target)
{
    Param part = *param;
    part.rule = rule;
    if (*part.value)
        return rule->take(in, &part, target);
    return !rule->required ||
           report_add(&in->report, at_value(param), E_MISSING, "the %s is needed", rule->name);
}

/* What a message calls it: LRECL within DCB, or a positional subparameter by its row. */
static const char *label_of(const Param *param)
{
    return *param->keyword ? param->keyword : param->rule ? param->rule->name : "it";
}

bool param_number(Interpreter *in, const Param *param, uint32_t least, uint32_t most,
                  uint32_t *value)
{
    const char *text = param_is_list(param) ? bare(in, param).value : param->value;
    uint64_t number = 0;
    size_t length = 0;
    for (; is_digit(text[length]); length++)
        number = MIN(10 * number + (uint64_t)(text[length] - '0'), (uint64_t)UINT32_MAX + 1);
    if (!length || text[length])
        return report_add(&in->report, at_value(param), E_NUMBER, "%s must be a number, not %.40s",
                          label_of(param), *text ? text : "empty");
    if (number < least || number > most)
        return report_add(&in->report, at_value(param), number > most ? E_TOO_LARGE : E_NUMBER,
                          "%s must be from %u to %u", label_of(param), least, most);
    *value = (uint32_t)number;
    return true;
}

static bool store(const Param *param, void *target, uint64_t value)
{
    if (param->rule->size)
        store_unsigned(member_for(param, target), param->rule->size, value);
    return true;
}

bool take_number(Interpreter *in, const Param *param, void *target)
{
    uint32_t value = 0;
    return param_number(in, param, param->rule->least, param->rule->most, &value) &&
           store(param, target, value);
}

int choice_index(const char *choices, const char *value)
{
    int index = 0;
    for (const char *at = choices;; index += *at++ == '|') {
        const char *wanted = value;
        for (; *wanted && *at == *wanted && *at != ',' && *at != '|'; wanted++)
            at++;
        bool ended = !*at || *at == ',' || *at == '|';
        if (ended && !*wanted)
            return index;
        while (*at && *at != ',' && *at != '|')
            at++;
        if (!*at)
            return -1;
    }
}

static bool report_choice(Interpreter *in, const Param *param, const char *value)
{
    Guess guess = {.word = value};
    Buffer list = {0};
    for (const char *at = param->rule->choices; *at; at += *at != '\0') {
        size_t length = strcspn(at, ",|");
        const char *word = arena_string(in->arena, at, length);
        guess_consider(&guess, word);
        at += length;
        buffer_printf(&list, "%s%s", !list.length ? "" : *at ? ", " : " or ", word);
    }
    report_add(&in->report, at_value(param), E_POSITIONAL, "%s must be %s, not %.40s",
               label_of(param), buffer_text(&list), value);
    if (guess.best)
        report_cure(&in->report, "did you mean %s?", guess.best);
    buffer_free(&list);
    return false;
}

bool take_choice(Interpreter *in, const Param *param, void *target)
{
    const Keyword *rule = param->rule;
    const char *value = param_is_list(param) ? bare(in, param).value : param->value;
    int index = choice_index(rule->choices, value);
    if (index < 0)
        return report_choice(in, param, value);
    return store(param, target, rule->codes ? rule->codes[index] : rule->least + (unsigned)index);
}

static bool store_text(const Param *param, void *target, const char *text)
{
    if (param->rule->size)
        copy_string(member_for(param, target), param->rule->size, text);
    return true;
}

bool take_name(Interpreter *in, const Param *param, void *target)
{
    Param name = bare(in, param);
    const char *text = param_text(&name, in->arena);
    return name_check(&in->report, at_value(&name), text, strlen(text)) &&
           store_text(param, target, text);
}

bool take_text(Interpreter *in, const Param *param, void *target)
{
    Param inner = bare(in, param);
    const char *text = param_text(&inner, in->arena);
    if (param_is_list(&inner))
        return report_add(&in->report, at_value(param), E_TOO_MANY, "%s is a single value",
                          label_of(param));
    if (*inner.value == '(')
        return report_add(&in->report, at_value(param), E_FORMAT,
                          "a comma or a blank must follow the closing parenthesis");
    /* A member is a char array, and so counts bytes; a limit alone counts characters. */
    if ((param->rule->size ? strlen(text) : count_columns(text, strlen(text))) > param->rule->most)
        return report_add(&in->report, at_value(param), E_TOO_LONG, "%s may have %u characters",
                          label_of(param), param->rule->most);
    return store_text(param, target, text);
}

bool take_class(Interpreter *in, const Param *param, void *target)
{
    Param inner = bare(in, param);
    const char *text = param_text(&inner, in->arena);
    if (*text && text[1])
        return report_add(&in->report, at_value(param), E_TOO_LONG, "a class is one character");
    /* An asterisk, or to JES2 a dollar sign, is the message class. */
    if (*text == '*' || *text == '$')
        return store(param, target, (uint8_t)in->job.jct.message_class);
    if (!is_digit(*text) && (*text < 'A' || *text > 'Z'))
        return report_add(&in->report, at_value(param), E_CHARACTER,
                          "a class is a letter or a digit");
    return store(param, target, (uint8_t)*text);
}

static bool take_named_part(Interpreter *in, Param *item, const Keyword *rule, ParamList *seen,
                            void *target)
{
    if (!keyword_identify(in, item, &(KeywordSet){.acting = rule->keywords}))
        return false;
    size_t count = seen->count;
    params_admit(in, seen, item);
    return seen->count > count && param_take_as(in, item, item->rule, target);
}

bool take_parts(Interpreter *in, const Param *param, void *target)
{
    if (*param->value == '(' && !param_is_list(param))
        return report_add(&in->report, at_value(param), E_FORMAT,
                          "a comma or a blank must follow the closing parenthesis");
    ParamList items = param_split(param, in->arena);
    ParamList named = {0};
    const Keyword *row = param->rule->parts;
    bool sound = true;
    for (Param *item = items.items; item < items.items + items.count; item++) {
        if (*item->keyword)
            sound &= take_named_part(in, item, param->rule, &named, target);
        else if (row && row->name)
            sound &= param_take_as(in, item, row++, target);
        else if (*item->value)
            return report_add(&in->report, at_value(item), E_TOO_MANY, "%.40s is one too many",
                              item->value);
    }
    for (; sound && row && row->name; row++)
        if (row->required)
            sound =
                report_add(&in->report, at_value(param), E_MISSING, "the %s is needed", row->name);
    return sound;
}

bool take_each(Interpreter *in, const Param *param, void *target)
{
    const Keyword *rule = param->rule;
    ParamList items = param_split(param, in->arena);
    if (items.count > rule->most)
        return report_add(&in->report, at_value(&items.items[rule->most]), E_TOO_MANY,
                          "%s may have %u", label_of(param), rule->most);
    bool sound = true;
    for (const Param *item = items.items; item < items.items + items.count; item++) {
        if (*item->keyword)
            sound = report_add(&in->report, at_keyword(item), E_KEYWORD, "%s", item->keyword);
        else if (!param_take_as(in, item, rule->parts, target))
            sound = false;
        else if (rule->size && *item->value)
            *LIST_PUSH(in->arena, (TextList *)member_for(param, target)) =
                param_text(item, in->arena);
    }
    return sound;
}

bool take_any(Interpreter *in, const Param *param, void *target)
{
    (void)in;
    (void)param;
    (void)target;
    return true;
}
