/* Libraries, and positioning by TTR. */
#include "data.h"

#include <sys/stat.h>

static void assert_names(Location location, const char *expected)
{
    Library *library = library_open(&location, &error);
    MemberNames names = {0};
    Buffer all = {0};
    OK(library && library_list(library, &names, &error));
    for (size_t i = 0; i < names.count; i++)
        buffer_printf(&all, "%s%s", i ? " " : "", names.items[i].text);
    assert_string_equal(buffer_text(&all), expected);
    buffer_free(&all);
    free(names.items);
    library_close(library);
}

static Member find(Library *library, const char *name)
{
    Member member;
    assert_int_equal(library_find(library, name, &member, &error), DATA_OK);
    return member;
}

TEST(aliases_and_user_data_travel_with_the_member)
{
    Location location = place(LOCATION_STORED, "lib", "RECFM=U");
    const DirectoryEntry entries[] = {
        {.name = "MAIN", .ttr_count = 1, .user_length = 4, .user_data = {0, 0, 1, 0}},
        {.name = "OTHER", .alias = true, .user_length = 2, .user_data = {7, 7}}};
    location.durable = true;
    Library *library = library_open(&location, &error);
    BlockFile *file = library_begin(library, NULL, &error);
    OK(blocks_write(file, &(Block){.data = (const uint8_t *)"\xC1", .length = 1}, &error));
    OK(library_stow(library, file, entries, 2, &error));
    Member member = find(library, "MAIN");
    assert_int_equal(find(library, "OTHER").identity, member.identity);
    assert_int_equal(find(library, "OTHER").entry.user_data[0], 7);

    OK(library_set_entry(library, &member, &(DirectoryEntry){"A1", .alias = true}, &error));
    OK(library_rename(library, "MAIN", "AB", &error));
    FAILS(library_rename(library, "AB", "A1", &error), EEXIST, "A1");
    assert_names(location, "AB A1 OTHER");
    assert_int_equal(find(library, "A1").identity, find(library, "AB").identity);
    assert_int_equal(link("lib/AB", "lib/MOVED"), 0);
    assert_int_equal(find(library, "MOVED").entry.ttr_count, 1);

    OK(write_lines(member_in(location, "AB"), "NEW"));
    assert_lines(member_in(location, "AB"), "NEW");
    assert_lines(member_in(location, "OTHER"), "A");
    location.append = true;
    FAILS(write_lines(member_in(location, "AB"), "MORE"), EEXIST, "DISP=MOD");
    FAILS(read_lines(member_in(location, "NONE")), DATA_NO_MEMBER, "no member NONE");
    FAILS(read_lines(location), EISDIR, "no member is named");
    library_close(library);
}

TEST(lower_layers_show_through_and_never_change)
{
    Location location = {.kind = LOCATION_STORED, .paths = {"user", "shipped"}};
    mkdir("shipped", 0700);
    make_file("shipped/A", "shipped a\n");
    make_file("shipped/B", "shipped b\n");
    OK(write_lines(member_in(location, "A"), "mine"));
    assert_lines(member_in(location, "A"), "mine");
    assert_lines(member_in(location, "B"), "shipped b");
    Library *library = library_open(&location, &error);
    library_defer_sync(library);
    OK(library_rename(library, "B", "../C", &error) && library_remove(library, "A", &error));
    FAILS(library_remove(library, "B", &error), DATA_NO_MEMBER, "B");
    OK(library_sync(library, &error));
    library_close(library);
    assert_names(location, "../C");
    assert_file("user/%2E.%2FC", "shipped b\n");
    assert_file("shipped/A", "shipped a\n");
}

TEST(a_mapped_directory_is_a_library_of_host_files)
{
    Location location = location_of(LOCATION_HOST, ".");
    make_file("hello.asm", "old\n");
    make_file("hello.asm~", "older\n");
    make_file("two.a", "");
    make_file("two.b", "");
    make_file("much-too-long.c", "");
    make_file("tool.sh", "#!/bin/sh\n");
    chmod("tool.sh", 0700);
    assert_names(location, "HELLO TOOL TWO");
    OK(write_lines(member_in(location, "HELLO"), "new") &&
       write_lines(member_in(location, "X"), "x"));
    assert_file("hello.asm", "new\n");
    assert_file("X", "x\n");
    FAILS(read_lines(member_in(location, "TWO")), ENOTUNIQ, "both two.a and two.b");
    Library *library = library_open(&location, &error);
    OK(library_put_native(library, "COPY", "tool.sh", &error));
    assert_int_equal(find(library, "COPY").kind, MEMBER_NATIVE);
    library_close(library);
}

enum { MODEL_BLOCKS = 3000 };

typedef struct {
    Ttr ttr;
    uint32_t length;
    uint8_t fill;
} ModelBlock;

static Block filled(const ModelBlock *model)
{
    static uint8_t data[LARGEST_BLOCK];
    return (Block){memset(data, model->fill, model->length), model->length, data, 1};
}

static void assert_next(BlockFile *file, const ModelBlock *model)
{
    Block block;
    assert_int_equal(blocks_read(file, &block, &error), DATA_OK);
    assert_int_equal(blocks_note(file), model->ttr);
    assert_int_equal(block.length, model->length);
    assert_memory_equal(block.data, filled(model).data, block.length);
}

static size_t write_some(BlockFile *file, ModelBlock *model, size_t count, uint64_t *seed)
{
    for (uint32_t i = 1 + random_below(seed, 80); i > 0 && count < MODEL_BLOCKS; i--, count++) {
        while (random_below(seed, 20) == 0)
            OK(blocks_end_track(file, &error));
        model[count] = (ModelBlock){0, 1 + random_below(seed, i % 4 ? 200 : 25000), (uint8_t)i};
        Block block = filled(&model[count]);
        OK(blocks_write(file, &block, &error));
        model[count].ttr = blocks_note(file);
        assert_true(count == 0 || model[count].ttr > model[count - 1].ttr);
    }
    return count;
}

TEST(positioning_agrees_with_a_model)
{
    static ModelBlock model[MODEL_BLOCKS];
    Location location = place(LOCATION_STORED, "work", "RECFM=U");
    uint64_t seed = 7;
    BlockFile *file = blocks_open(&location, ACCESS_WORK, NULL, &error);
    size_t count = write_some(file, model, 0, &seed);
    for (int round = 0; round < 1000; round++) {
        size_t at = count - 1 - random_below(&seed, (uint32_t)(round % 4 ? count : MIN(count, 50)));
        OK(blocks_point(file, model[at].ttr, &error));
        if (round % 4 == 0) {
            count = write_some(file, model, at, &seed);
        } else if (round % 4 == 1 && at > 0) {
            assert_int_equal(blocks_backspace(file, &error), DATA_OK);
            assert_next(file, &model[at - 1]);
        } else {
            model[at].fill++;
            Block block = filled(&model[at]);
            OK(blocks_rewrite(file, model[at].ttr, &block, &error));
            assert_next(file, &model[at]);
        }
        if (round % 100 == 99) {
            OK(blocks_close(file, &error));
            file = blocks_open(&location, ACCESS_UPDATE, NULL, &error);
        }
    }
    OK(blocks_point(file, 0, &error));
    assert_int_equal(blocks_backspace(file, &error), DATA_END);
    for (size_t i = 0; i < count; i++)
        assert_next(file, &model[i]);
    blocks_abandon(file);
}

TEST(host_text_can_be_updated_in_place)
{
    Location location = place(LOCATION_HOST, "text", "RECFM=F,LRECL=1");
    make_file("text", "A\nB\nC\n");
    BlockFile *file = blocks_open(&location, ACCESS_UPDATE, NULL, &error);
    Block block = {.data = (const uint8_t *)"\xE7", .length = 1};
    OK(blocks_rewrite(file, TTR(0, 2), &block, &error));
    FAILS(blocks_rewrite(file, TTR(0, 4), &block, &error), DATA_WRONG_LENGTH, "TTR 000004");
    assert_file("text", "A\nB\nC\n");
    OK(blocks_close(file, &error));
    assert_file("text", "A\nX\nC\n");
}

TEST(names_are_checked)
{
    static const char *const wrong[] = {"",    "A..B", "A.1B", "ABCDEFGHI",
                                        "A/B", "A()",  "A(B",  "A(B.C)"};
    char dsname[DSNAME_SIZE], member[MEMBER_SIZE];
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(dsname_split(wrong[i], dsname, member, &error));
    OK(dsname_split("sys1.a-b($x)", dsname, member, &error));
    assert_string_equal(dsname, "SYS1.A-B");
    assert_string_equal(member, "$X");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(aliases_and_user_data_travel_with_the_member),
        SCRATCH_TEST(lower_layers_show_through_and_never_change),
        SCRATCH_TEST(a_mapped_directory_is_a_library_of_host_files),
        SCRATCH_TEST(positioning_agrees_with_a_model),
        SCRATCH_TEST(host_text_can_be_updated_in_place),
        cmocka_unit_test(names_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
