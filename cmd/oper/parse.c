/* Splitting a command into its verb and operands. */
#include "command.h"

#include <ctype.h>
#include <string.h>

static char *upper_copy(Arena *arena, const char *text, size_t length)
{
    char *copy = arena_string(arena, text, length);
    for (char *at = copy; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return copy;
}

/* The length of the operand that starts here. */
static bool measure_operand(const char *text, bool blanks_count, size_t *length, Error *error)
{
    bool quoted = false;
    int depth = 0;
    const char *at = text;
    for (; *at && depth >= 0; at++) {
        if (*at == '\'')
            quoted = !quoted;
        if (quoted)
            continue;
        if ((*at == ',' && depth == 0) || (isblank((unsigned char)*at) && !blanks_count))
            break;
        depth += (*at == '(') - (*at == ')');
    }
    *length = (size_t)(at - text);
    if (quoted)
        return error_set(error, "IEE307I an apostrophe is not closed in %s", text);
    return depth == 0 || error_set(error, "IEE307I parentheses do not balance in %s", text);
}

static const char *unquote(Arena *arena, const char *text, size_t length)
{
    char *value = arena_alloc(arena, length);
    for (size_t from = 1, to = 0; from + 1 < length; from++) {
        value[to++] = text[from];
        from += text[from] == '\'';
    }
    return value;
}

static CommandOperand read_operand(Arena *arena, const char *text, size_t length)
{
    CommandOperand operand = {.keyword = ""};
    size_t name = 0;
    while (name < length && isalnum((unsigned char)text[name]))
        name++;
    if (name > 0 && name < length && text[name] == '=') {
        operand.keyword = upper_copy(arena, text, name);
        text += name + 1;
        length -= name + 1;
    }
    bool keeps_case = memchr(text, '\'', length) || memchr(text, '/', length);
    operand.value = operand.written =
        keeps_case ? arena_string(arena, text, length) : upper_copy(arena, text, length);
    if (length >= 2 && *text == '\'' && text[length - 1] == '\'')
        operand.value = unquote(arena, text, length);
    else if (length >= 2 && *text == '(' && text[length - 1] == ')')
        operand.value = arena_string(arena, operand.written + 1, length - 2);
    return operand;
}

bool command_parse(Command *command, const char *text, bool blanks_count, Error *error)
{
    *command = (Command){.verb = ""};
    if (strlen(text) > LONGEST_COMMAND)
        return error_set(error, "a command may have %d bytes", LONGEST_COMMAND);
    for (const char *at = text; *at; at++)
        if (iscntrl((unsigned char)*at) && *at != '\t')
            return error_set(error, "a command may not hold a control character");
    text += strspn(text, " \t");
    size_t length = strcspn(text, " \t,");
    command->verb = upper_copy(&command->arena, text, length);
    text += length + (text[length] == ',');
    text += strspn(text, " \t");
    for (bool more = *text; more; text += length + 1) {
        if (!measure_operand(text, blanks_count, &length, error))
            return false;
        CommandOperand operand = read_operand(&command->arena, text, length);
        *LIST_PUSH(&command->arena, &command->operands) = operand;
        more = text[length] == ',';
    }
    return true;
}

const char *command_positional(const Command *command, size_t index)
{
    for (size_t i = 0; i < command->operands.count; i++)
        if (!*command->operands.items[i].keyword && index-- == 0)
            return command->operands.items[i].value;
    return "";
}

const char *command_keyword(const Command *command, const char *keyword)
{
    for (size_t i = 0; i < command->operands.count; i++) {
        const CommandOperand *operand = &command->operands.items[i];
        if (strcmp(operand->keyword, keyword) == 0)
            return operand->value;
        if (i > 0 && !*operand->keyword && strcmp(operand->value, keyword) == 0)
            return "";
    }
    return NULL;
}

bool is_among(const char *word, const char *choices)
{
    for (const char *choice = choices; *choice;) {
        size_t length = strcspn(choice, "|");
        if (length == strlen(word) && strncmp(choice, word, length) == 0)
            return true;
        choice += length + (choice[length] == '|');
    }
    return false;
}

bool command_allows(const Command *command, size_t positionals, const char *keywords, Error *error)
{
    for (size_t i = 0, seen = 0; i < command->operands.count; i++) {
        const CommandOperand *operand = &command->operands.items[i];
        if (!*operand->keyword && seen++ < positionals)
            continue;
        const char *word = *operand->keyword ? operand->keyword : operand->value;
        if (!is_among(word, keywords))
            return error_set(error, "IEE309I %s has no operand '%s'%s%s", command->verb, word,
                             *keywords ? "; it takes " : "", keywords);
    }
    return true;
}
