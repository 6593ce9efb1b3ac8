/* The line reader, on the cases in which a file's form is hard to tell; and parameter members. */
#include "unit.h"

#include "system/parameters.h"
#include "text/lines.h"

#include <stdlib.h>

/* Each line followed by a bar, and then any error. */
static void assert_lines(const char *bytes, size_t size, const char *expected)
{
    LineReader *reader = lines_open_memory(bytes, size, NULL);
    Buffer all = {0};
    Line line;
    Error error;
    LineResult result;
    while ((result = lines_read(reader, &line, &error)) == LINE_READ)
        buffer_printf(&all, "%s|", line.text);
    buffer_string(&all, result == LINE_FAILED ? error.text : "");
    assert_string_equal(buffer_text(&all), expected);
    buffer_free(&all);
    lines_close(reader);
}

#define ASSERT_LINES(literal, expected) assert_lines(literal, sizeof(literal) - 1, expected)

TEST(short_files_are_not_mistaken_for_ebcdic)
{
    ASSERT_LINES("", "");
    ASSERT_LINES("\n\n", "||");
    ASSERT_LINES("me@example.org", "me@example.org|");
    ASSERT_LINES("@@@@%\n", "@@@@%|");
    ASSERT_LINES("caf\xE9\n\x80\n", "café|€|");
    ASSERT_LINES("Åse", "Åse|");
    ASSERT_LINES("\xC8\xC9\x40\xF1\x15\x05\xC1", "HI 1|        A|");
}

TEST(files_that_were_joined_keep_their_marks_in_the_middle)
{
    ASSERT_LINES("a\r\n\x1A\xEF\xBB\xBF"
                 "b\r\n\x1A\r\nc",
                 "a|b|c|");
}

TEST(columns_count_characters)
{
    ASSERT_LINES("é\tx\n", "é       x|");
    ASSERT_LINES("\xFF\xFE\x3D\xD8\x00\xDE\n\0", "😀|");
    ASSERT_LINES("\xFF\xFE\x3D\xD8\n\0", "the UTF-16 text has half of a surrogate pair");
    Line line = {"aéb", 4, .columns = 3};
    assert_int_equal(line_offset(&line, 2), 3);
    assert_int_equal(line_offset(&line, 9), 4);
}

TEST(a_line_has_a_limit)
{
    char *bytes = memset(xmalloc(LINE_MOST_BYTES + 1), 'x', LINE_MOST_BYTES + 1);
    assert_lines(bytes, LINE_MOST_BYTES + 1, "a line is longer than 1048576 bytes");
    free(bytes);
}

TEST(parameters_are_split_into_statements_operands_and_items)
{
    Parameters parameters = {0};
    Error error;
    assert_true(parameters_read_text(
        &parameters, "text",
        "* A comment\ngroup,Name=Night,  another\n  LIST=(A,'B, C',\n (D,E)),TITLE='It''s'\nX=\n",
        &error));
    assert_int_equal(parameters.statements.count, 2);
    const ParameterStatement *group = parameters.statements.items;
    assert_string_equal(group->verb, "GROUP");
    assert_string_equal(parameters_find(group, "NAME")->value, "Night");
    assert_string_equal(parameters_find(group, "TITLE")->value, "It's");
    const Parameter *list = parameters_find(group, "LIST");
    assert_int_equal(list->item_count, 3);
    assert_string_equal(list->items[1], "B, C");
    assert_string_equal(list->items[2], "(D,E)");
    assert_int_equal(list->place.line, 3);
    assert_int_equal(group[1].operands->item_count, 0);

    static const char *const mistakes[] = {"A=(B", "A=B)", "A='B", "A=B,"};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_false(parameters_read_text(&parameters, "text", mistakes[i], &error));
    parameters_free(&parameters);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_files_are_not_mistaken_for_ebcdic),
        cmocka_unit_test(files_that_were_joined_keep_their_marks_in_the_middle),
        cmocka_unit_test(columns_count_characters),
        cmocka_unit_test(a_line_has_a_limit),
        cmocka_unit_test(parameters_are_split_into_statements_operands_and_items),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
