/* The reader's site parameters. */
#include "settings.h"

#include "read/card.h"
#include "system/parameters.h"

#include <ctype.h>
#include <strings.h>

#define DEFAULT(member) MEMBER(ReaderDefaults, member)

static const ParameterRule rules[] = {
    {"CLASS", PARAMETER_NAME, DEFAULT(job_class)},
    {"MSGCLASS", PARAMETER_NAME, DEFAULT(message_class)},
    {"PRTY", PARAMETER_NUMBER, DEFAULT(priority), .most = 15},
    {"TIME", PARAMETER_NUMBER, DEFAULT(minutes), .least = 1, .most = 357912},
    {"REGION", PARAMETER_SIZE, DEFAULT(region), .most = INT32_MAX},
    {"MSGLEVEL", .type = PARAMETER_OTHER},
    {"NEEDACCT", PARAMETER_FLAG, DEFAULT(needs_account)},
    {"NEEDPGMR", PARAMETER_FLAG, DEFAULT(needs_programmer)},
    {"BLP", PARAMETER_FLAG, DEFAULT(allows_blp)},
    {"COMMANDS", PARAMETER_CHOICE, DEFAULT(commands), .choices = "RUN|SHOW|ASK|IGNORE"},
    {"AUTH", .type = PARAMETER_OTHER},
    {"SYSNAME", PARAMETER_NAME, DEFAULT(system_name)},
    {"DSPS", PARAMETER_NAME, DEFAULT(programs)},
    {0},
};

static bool mistake(const Parameter *operand, const char *expected, Error *error)
{
    diag_report(DIAG_ERROR, &operand->place, "%s must be %s", operand->keyword, expected);
    return error_set(error, "%s has mistakes", operand->place.file);
}

static bool is_digit_up_to(const char *text, char most)
{
    return text[0] >= '0' && text[0] <= most && !text[1];
}

static bool take_message_level(const Parameter *level, ReaderDefaults *defaults, Error *error)
{
    if (level->item_count != 2 || !is_digit_up_to(level->items[0], '2') ||
        !is_digit_up_to(level->items[1], '1'))
        return mistake(level, "(0, 1 or 2, then 0 or 1)", error);
    defaults->statement_level = (StatementLevel)(level->items[0][0] - '0');
    defaults->allocation_messages = level->items[1][0] == '1';
    return true;
}

static bool take_authority(const Parameter *list, ReaderDefaults *defaults, Error *error)
{
    static const struct {
        const char *name;
        unsigned groups;
    } names[] = {
        {"INFO", 0},
        {"SYS", AUTHORITY_SYSTEM},
        {"IO", AUTHORITY_IO},
        {"CONS", AUTHORITY_CONSOLE},
        {"ALL", AUTHORITY_SYSTEM | AUTHORITY_IO | AUTHORITY_CONSOLE},
    };
    defaults->authority = 0;
    for (size_t i = 0; i < list->item_count; i++) {
        size_t row = 0;
        while (row < COUNT_OF(names) && strcasecmp(names[row].name, list->items[i]) != 0)
            row++;
        if (row == COUNT_OF(names))
            return mistake(list, "some of INFO, SYS, IO, CONS and ALL", error);
        defaults->authority |= names[row].groups;
    }
    return true;
}

static bool check_class(const Parameter *operand, Error *error)
{
    return !operand || isalnum((unsigned char)*operand->value) ||
           mistake(operand, "a letter or a digit", error);
}

static bool apply(const ParameterStatement *statement, ReaderDefaults *defaults, Error *error)
{
    if (*statement->verb) {
        diag_report(DIAG_ERROR, &statement->place, "KEYWORD=VALUE was expected");
        return error_set(error, "%s has mistakes", statement->place.file);
    }
    const Parameter *level = parameters_find(statement, "MSGLEVEL");
    const Parameter *authority = parameters_find(statement, "AUTH");
    return parameters_apply(statement, rules, defaults, error) &&
           check_class(parameters_find(statement, "CLASS"), error) &&
           check_class(parameters_find(statement, "MSGCLASS"), error) &&
           (!level || take_message_level(level, defaults, error)) &&
           (!authority || take_authority(authority, defaults, error));
}

bool settings_load_defaults(Settings *settings, const TextList *overrides, Error *error)
{
    Parameters parameters = {0};
    bool sound = parameters_read(&parameters, settings->system, "READER", error);
    if (sound && !parameters.statements.count)
        sound = error_set(error, "the installation has no sys1/parmlib/READER");
    for (size_t i = 0; sound && i < overrides->count; i++)
        sound = parameters_read_text(&parameters, "--set", overrides->items[i], error);
    for (size_t i = 0; sound && i < parameters.statements.count; i++)
        sound = apply(&parameters.statements.items[i], &settings->defaults, error);
    parameters_free(&parameters);
    return sound;
}

bool settings_adopt(Settings *settings, const Submission *submission, Error *error)
{
    Buffer bytes = {0};
    table_encode(&submission_table, submission, &bytes);
    bool copied = table_decode(&submission_table, &settings->submission, bytes.data, bytes.length,
                               &settings->arena, error);
    buffer_free(&bytes);
    return copied && codepage_open(&settings->page, settings->submission.codepage, error);
}

void name_from_text(char name[JOB_NAME_SIZE], const char *text)
{
    size_t length = 0;
    for (; *text && length < JOB_NAME_SIZE - 1; text++)
        if (is_letter(*text) || (length && is_digit(*text)))
            name[length++] = upper(*text);
    name[length] = '\0';
}
