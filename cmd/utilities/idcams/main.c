/* IDCAMS, for data sets that are not VSAM. This is its modal commands: IF, DO, SET and PARM. */
#include "idcams/commands.h"
#include "idcams/lexer.h"
#include "statement.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST_CLAUSE = 32, LESS = 1, EQUAL = 2, GREATER = 4 };

typedef struct {
    Utility *utility;
    Lexer lexer;
    uint32_t last_code, highest_code; /* LASTCC and MAXCC */
    unsigned depth;
} Interpreter;

static const Verb verbs[] = {
    {"DELETE DEL", NULL, delete_command},
    {"DEFINE DEF", NULL, define_command},
    {"ALTER", NULL, alter_command},
    {"LISTCAT LISTC", NULL, listcat_command},
    {"REPRO", NULL, repro_command},
    {"PRINT", NULL, print_command},
    {"BLDINDEX BIX VERIFY VFY EXPORT EXP IMPORT IMP EXAMINE DIAGNOSE LISTCRA CNVTCAT", NULL,
     vsam_command},
    {0},
};

static const struct {
    const char *words;
    unsigned outcomes;
} comparators[] = {
    {"= EQ", EQUAL}, {"^= \xAC= <> NE", LESS | GREATER}, {"> GT", GREATER},
    {"< LT", LESS},  {">= GE", GREATER | EQUAL},         {"<= LE", LESS | EQUAL},
};

static void set_last_code(Interpreter *interpreter, uint32_t code)
{
    interpreter->last_code = code;
    interpreter->highest_code = MAX(interpreter->highest_code, code);
}

/* After a fault in a modal command there is no telling what was meant to run. */
static bool abandon(Interpreter *interpreter, const char *wanted)
{
    set_last_code(interpreter, CODE_FATAL);
    return utility_reject(interpreter->utility, FAULT_SYNTAX, lexer_peek(&interpreter->lexer).spot,
                          "%s is expected; the remaining commands are not run", wanted);
}

static uint32_t *take_variable(Interpreter *interpreter)
{
    if (lexer_accept(&interpreter->lexer, "LASTCC"))
        return &interpreter->last_code;
    return lexer_accept(&interpreter->lexer, "MAXCC") || abandon(interpreter, "LASTCC or MAXCC")
               ? &interpreter->highest_code
               : NULL;
}

static bool take_code(Interpreter *interpreter, uint32_t *code)
{
    const char *text = lexer_peek(&interpreter->lexer).text;
    if (!text[0] || text[strspn(text, "0123456789")])
        return abandon(interpreter, "a number");
    *code = (uint32_t)MIN(strtoul(text, NULL, 10), (unsigned long)CODE_FATAL);
    return lexer_take(&interpreter->lexer).text;
}

static void set_command(Interpreter *interpreter, bool active)
{
    uint32_t *variable = take_variable(interpreter);
    uint32_t code;
    if (!variable ||
        !(lexer_accept(&interpreter->lexer, "= EQ") || abandon(interpreter, "an equals sign")) ||
        !take_code(interpreter, &code) || !active)
        return;
    *variable = code;
    if (variable == &interpreter->last_code)
        set_last_code(interpreter, code);
}

static void run_command(Interpreter *interpreter, bool active);

static bool goes_on(Interpreter *interpreter)
{
    return interpreter->highest_code < CODE_FATAL && !interpreter->utility->abend &&
           lexer_fill(&interpreter->lexer);
}

static void run_clause(Interpreter *interpreter, bool active)
{
    Lexer *lexer = &interpreter->lexer;
    if (!lexer_accept(lexer, "DO")) {
        if (lexer_peek(lexer).text[0] && !word_among(lexer_peek(lexer).text, "ELSE ;"))
            run_command(interpreter, active);
        return;
    }
    while (goes_on(interpreter) && !lexer_accept(lexer, "END"))
        run_command(interpreter, active);
}

static void if_command(Interpreter *interpreter, bool active)
{
    Lexer *lexer = &interpreter->lexer;
    const uint32_t *variable = take_variable(interpreter);
    size_t row = 0;
    uint32_t code;
    while (variable && row < COUNT_OF(comparators) && !lexer_accept(lexer, comparators[row].words))
        row++;
    if (!variable ||
        !(row < COUNT_OF(comparators) || abandon(interpreter, "a comparison such as = or GT")) ||
        !take_code(interpreter, &code) ||
        !(lexer_accept(lexer, "THEN") || abandon(interpreter, "THEN")) ||
        !(interpreter->depth < DEEPEST_CLAUSE || abandon(interpreter, "less nesting")))
        return;
    bool holds = comparators[row].outcomes & (*variable < code   ? LESS
                                              : *variable > code ? GREATER
                                                                 : EQUAL);
    interpreter->depth++;
    run_clause(interpreter, active && holds);
    if (goes_on(interpreter) && lexer_accept(lexer, "ELSE"))
        run_clause(interpreter, active && !holds);
    interpreter->depth--;
}

static bool parm_command(Interpreter *interpreter, const Operand *operands)
{
    Utility *utility = interpreter->utility;
    Lexer *lexer = &interpreter->lexer;
    const Operand *margins = operand_find(operands, "MARGINS MAR");
    return operands_allow(utility, operands, "MARGINS MAR GRAPHICS GRAPH") &&
           (!margins ||
            (operand_number(utility, operand_item(margins, 0), 1, CARD_LENGTH - 1, &lexer->left) &&
             operand_number(utility, operand_item(margins, 1), lexer->left + 1, CARD_LENGTH,
                            &lexer->right)));
}

static void run_command(Interpreter *interpreter, bool active)
{
    Utility *utility = interpreter->utility;
    Lexer *lexer = &interpreter->lexer;
    if (word_among(lexer_peek(lexer).text, "ELSE THEN DO END")) {
        abandon(interpreter, "a command");
        return;
    }
    Token verb = lexer_take(lexer);
    if (word_among(verb.text, "IF SET")) {
        (verb.text[0] == 'I' ? if_command : set_command)(interpreter, active);
        return;
    }
    Statement statement = {verb.text, {.spot = verb.spot}};
    utility->code = 0;
    bool parsed = lexer_operands(lexer, &statement.operands);
    if (parsed && active && strcmp(verb.text, "CANCEL") == 0) {
        lexer->at_end = true;
        lexer->next = lexer->tokens.count;
    } else if (parsed && active && strcmp(verb.text, "PARM") == 0) {
        parm_command(interpreter, &statement.operands);
    } else if (parsed && active) {
        statement_run(utility, verbs, utility, &statement);
    }
    if (!active && parsed)
        return;
    set_last_code(interpreter, utility->code);
    utility_print(utility,
                  utility->code < CODE_FAILED
                      ? "IDC0001I FUNCTION COMPLETED, HIGHEST CONDITION CODE WAS %u"
                      : "IDC3003I FUNCTION TERMINATED. CONDITION CODE IS %u",
                  utility->code);
}

static void run(Utility *utility)
{
    Interpreter interpreter = {.utility = utility,
                               .lexer = {.left = 2, .right = STATEMENT_COLUMNS + 1}};
    cards_open(&interpreter.lexer.cards, utility, "SYSIN");
    while (goes_on(&interpreter))
        run_command(&interpreter, true);
    utility->code = interpreter.lexer.cards.failed ? CODE_FATAL : interpreter.highest_code;
    lexer_close(&interpreter.lexer);
    utility_print(utility, "IDC0002I IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS %u",
                  utility->code);
}

int main(int argc, char **argv)
{
    static const UtilityKind kind = {
        .name = "idcams",
        .title = "IDCAMS  SYSTEM SERVICES",
        .messages = {"IDC3205I", "IDC3219I", "IDC3211I", "IDC3203I", "IDC3300I", "IDC3302I"},
        .fault_code = CODE_FAILED,
        .run = run,
    };
    return utility_main(&kind, argc, argv);
}
