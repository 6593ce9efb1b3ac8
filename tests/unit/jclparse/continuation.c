/* Every legal way of continuing a statement gives the same tables. */
#include "unit.h"

#include "interpreter.h"

static const char *const statements[][2] = {
    {"//J JOB", "(1,'A, B'),'O''NEIL',CLASS=B,MSGLEVEL=(2,0),COND=((4,LT),(8,EQ))"},
    {"// SET",
     "A='X Y',B=(1,2),LONG='A VALUE THAT IS TOO LONG TO FIT ON ONE CARD, WHEREVER IT BEGINS'"},
    {"//ONE EXEC", "PGM=A,PARM='''Déjà'' ''vu'', &&, &A  AND BLANKS           THAT RUN ON PAST THE "
                   "END OF A CARD'"},
    {"//D DD",
     "DSN=A.B(+1),DISP=(NEW,CATLG,DELETE),SPACE=(TRK,&B,,CONTIG),DCB=(RECFM=FB,LRECL=80)"},
    {"//TWO EXEC", "PGM=B,COND=((4,LT,ONE),EVEN),PARM=(A,'B C',(D,E),'&LONG')"},
    {"//P DD",
     "PATH='a/path/of/some/length/that/has/no/comma/or/blank/anywhere/in/it',FILEDATA=TEXT"},
};

typedef struct {
    Buffer deck;
    uint64_t *seed;
    size_t column; /* the next free one */
} Punch;

static void put(Punch *punch, const char *text, size_t length)
{
    buffer_append(&punch->deck, text, length);
    punch->column += count_columns(text, length);
}

static void pad_to(Punch *punch, size_t column)
{
    while (punch->column < column)
        put(punch, " ", 1);
}

/* Perhaps with a mark in column 72, a sequence number, and a comment card after it. */
static void next_card(Punch *punch, size_t column)
{
    if (random_below(punch->seed, 2)) {
        pad_to(punch, FIELD_COLUMNS + 1);
        buffer_string(&punch->deck, random_below(punch->seed, 2) ? "X" : " 00000010");
    }
    buffer_string(&punch->deck, column < CONTINUATION_COLUMN && !random_below(punch->seed, 4)
                                    ? "\n//* A, B\n"
                                    : "\n");
    punch->column = 1;
    put(punch, "//", IDENTIFIER_SIZE);
    pad_to(punch, column);
}

/* False if the breaks that were chosen leave no legal way to go on. */
static bool punch_operands(Punch *punch, const char *operands)
{
    bool quoted = false;
    for (const char *at = operands; *at; at++) {
        if (punch->column > FIELD_COLUMNS && (*at & 0xC0) != 0x80) {
            if (!quoted && (*at != '\'' || at[-1] != '\''))
                return false;
            next_card(punch, CONTINUATION_COLUMN);
        }
        put(punch, at, 1);
        quoted ^= *at == '\'';
        if (*at != ',' || quoted ||
            (random_below(punch->seed, 3) && punch->column <= FIELD_COLUMNS))
            continue;
        if (punch->column < FIELD_COLUMNS - 10 && random_below(punch->seed, 2))
            put(punch, " IT'S, A", strlen(" IT'S, A"));
        next_card(punch, 4 + random_below(punch->seed, CONTINUATION_COLUMN - 3));
    }
    return true;
}

static void punch_job(Punch *punch)
{
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        size_t start = punch->deck.length;
        do {
            punch->deck.length = start;
            punch->column = 1;
            put(punch, statements[i][0], strlen(statements[i][0]));
            pad_to(punch, punch->column + 1 + random_below(punch->seed, 20));
        } while (!punch_operands(punch, statements[i][1]));
        buffer_byte(&punch->deck, '\n');
    }
}

static void dump_tables(Buffer *deck, Buffer *dump)
{
    Settings settings = {.checking = true, .syntax_only = true, .page = *codepage_default()};
    Input input = {&settings, .deck = {lines_open_memory(deck->data, deck->length, NULL), "deck",
                                       .is_input = true}};
    Interpreter in;
    assert_true(interpreter_read_job(&in, &input));
    report_print(&in.report);
    if (in.report.errors)
        fail_msg("refused:\n%s", buffer_text(deck));
    table_dump(&job_table, &in.job, ROLE_SOURCE, dump);
    interpreter_free(&in);
    lines_close(input.deck.reader);
}

TEST(continuing_changes_nothing)
{
    uint64_t seed = 1;
    Buffer first = {0};
    for (int trial = 0; trial < 500; trial++) {
        Punch punch = {.seed = &seed};
        Buffer dump = {0};
        punch_job(&punch);
        dump_tables(&punch.deck, trial ? &dump : &first);
        if (trial)
            assert_string_equal(buffer_text(&dump), buffer_text(&first));
        buffer_free(&dump);
        buffer_free(&punch.deck);
    }
    assert_non_null(
        strstr(buffer_text(&first), "parm: 'Déjà' 'vu', &, X Y  AND BLANKS           THAT RUN"));
    assert_non_null(strstr(buffer_text(&first), "parm: A,B C,(D,E),A VALUE THAT IS TOO LONG"));
    buffer_free(&first);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(continuing_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
