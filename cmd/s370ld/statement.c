/* Parsing a control statement. */
#include "statement.h"

#include "base/buffer.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 8 };

typedef struct {
    Statement *statement;
    const char *at;
    Error *error;
} Parser;

static bool accept(Parser *parser, char wanted)
{
    if (*parser->at != wanted)
        return false;
    parser->at++;
    return true;
}

static const char *word(Parser *parser)
{
    size_t length = strcspn(parser->at, " ,()'");
    char *text = arena_string(&parser->statement->arena, parser->at, length);
    parser->at += length;
    for (char *letter = text; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    if (length <= LONGEST_NAME)
        return text;
    error_set(parser->error, "%s is longer than %d characters", text, LONGEST_NAME);
    return NULL;
}

static const char *string(Parser *parser)
{
    Buffer text = {0};
    bool closed = false;
    while (*parser->at && !closed) {
        closed = accept(parser, '\'') && *parser->at != '\'';
        if (!closed)
            buffer_byte(&text, (uint8_t)*parser->at++);
    }
    const char *copy = closed ? arena_strdup(&parser->statement->arena, buffer_text(&text)) : NULL;
    buffer_free(&text);
    if (!closed)
        error_set(parser->error, "an apostrophe is missing");
    return copy;
}

static bool values(Parser *parser, Operand *operand)
{
    size_t most = 1;
    for (const char *at = parser->at; *at && *at != ')'; at++)
        most += *at == ',';
    operand->values = arena_alloc(&parser->statement->arena, most * sizeof *operand->values);
    operand->quoted = accept(parser, '\'');
    do {
        const char *value = operand->quoted ? string(parser) : word(parser);
        if (!value)
            return false;
        if (!*value)
            return error_set(parser->error, "a name is missing");
        operand->values[operand->count++] = value;
    } while (!operand->quoted && accept(parser, ','));
    return accept(parser, ')') || error_set(parser->error, "a right parenthesis is missing");
}

static bool operand(Parser *parser)
{
    Operand *added = VECTOR_PUSH(&parser->statement->operands);
    added->name = word(parser);
    if (!added->name)
        return false;
    if (accept(parser, '('))
        return values(parser, added);
    return *added->name || error_set(parser->error, "an operand is missing");
}

bool statement_parse(Statement *statement, const char *text, Error *error)
{
    Parser parser = {statement, text + strspn(text, " "), error};
    statement->verb = word(&parser);
    if (!statement->verb)
        return false;
    parser.at += strspn(parser.at, " ");
    do {
        if (!operand(&parser))
            return false;
    } while (accept(&parser, ','));
    return !*parser.at || *parser.at == ' ' || error_set(error, "unexpected %c", *parser.at);
}

void statement_free(Statement *statement)
{
    free(statement->operands.items);
    arena_free(&statement->arena);
}

size_t statement_length(const char *text)
{
    size_t at = strspn(text, " ");
    at += strcspn(text + at, " ");
    at += strspn(text + at, " ");
    for (bool quoted = false; text[at] && (quoted || text[at] != ' '); at++)
        quoted ^= text[at] == '\'';
    return at;
}
