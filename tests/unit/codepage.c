#include "text/codepage.h"

#include "unit.h"

#include <string.h>

TEST(built_in_table_is_that_of_iconv)
{
    CodePage page;
    Error error;
    assert_true(codepage_open(&page, "IBM-1047", &error));
    assert_memory_equal(page.to_unicode, codepage_default()->to_unicode, sizeof page.to_unicode);
    for (size_t i = 0; i < 256; i++)
        assert_int_equal(page.from_latin1[i], latin1_to_ebcdic[i]);
}

TEST(both_not_signs_are_one_byte_by_default)
{
    Buffer out = {0};
    Error error;
    assert_true(codepage_encode(codepage_default(), "^¬|", strlen("^¬|"), &out, &error));
    assert_int_equal(out.length, 3);
    assert_memory_equal(out.data, "\x5F\x5F\x4F", 3);
    buffer_free(&out);
}

TEST(a_character_outside_the_page_is_named_by_column)
{
    Buffer out = {0};
    Error error;
    assert_false(codepage_encode(codepage_default(), "é€", strlen("é€"), &out, &error));
    assert_string_equal(error.text,
                        "the character U+20AC in column 2 is not in code page IBM-1047");
    buffer_free(&out);
}

TEST(every_byte_survives_a_round_trip)
{
    CodePage page;
    Error error;
    assert_true(codepage_open(&page, "cp1140", &error));
    uint8_t bytes[256];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)i;
    Buffer text = {0};
    Buffer back = {0};
    codepage_decode(&page, bytes, sizeof bytes, &text);
    assert_true(codepage_encode(&page, buffer_text(&text), text.length, &back, &error));
    assert_int_equal(back.length, sizeof bytes);
    assert_memory_equal(back.data, bytes, sizeof bytes);
    buffer_free(&text);
    buffer_free(&back);
}

TEST(a_page_that_is_not_ebcdic_is_refused)
{
    CodePage page;
    Error error;
    assert_false(codepage_open(&page, "850", &error));
    assert_string_equal(error.text, "code page 850 is not EBCDIC");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(built_in_table_is_that_of_iconv),
        cmocka_unit_test(both_not_signs_are_one_byte_by_default),
        cmocka_unit_test(a_character_outside_the_page_is_named_by_column),
        cmocka_unit_test(every_byte_survives_a_round_trip),
        cmocka_unit_test(a_page_that_is_not_ebcdic_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
