/* Object decks, load modules and source maps: what is written reads back, and damage is refused. */
#include "unit.h"

#include "base/bytes.h"
#include "module/deck.h"
#include "module/load.h"
#include "module/overlay.h"
#include "module/program.h"
#include "module/source.h"

#include <stdlib.h>

enum { ORIGIN = 0x100, LENGTH = 3000, LOAD_POINT = 0x20000 };

static void assert_refused(bool result, const Error *error, const char *cause)
{
    assert_false(result);
    if (!strstr(error->text, cause))
        fail_msg("\"%s\" does not say \"%s\"", error->text, cause);
}

/* A section in which each word holds its own address, and starts at its third word. */
static Buffer sample_deck(void)
{
    Module module = {.entry_section = 1, .entry = ORIGIN + 8};
    Buffer cards = {0};
    SourceMap map = {0};
    module_add_symbol(&module, &(EsdSymbol){"MAIN", ESD_SECTION, ORIGIN, .length = LENGTH});
    module_add_symbol(&module, &(EsdSymbol){"MAYBE", .type = ESD_WEAK});
    module_add_symbol(&module, &(EsdSymbol){"MIDDLE", ESD_LABEL, ORIGIN + 40, .section = 1});
    for (uint32_t address = ORIGIN; address < ORIGIN + LENGTH; address += 4) {
        uint8_t word[4];
        put32(word, address);
        module_add_text(&module, 1, address, word, sizeof word);
        *VECTOR_PUSH(&module.relocations) =
            (RldItem){.address = address, .target = 1, .section = 1, .length = 4};
    }
    source_add_statement(&map, &(SourceStatement){ORIGIN + 8, 4, 1, 7, 9, "a.asm", " B *", NULL});
    source_add_field(&map, &(SourceField){ORIGIN + 12, 3, 1, 'P', "TOTAL"});
    source_encode(&map, &module.source);
    deck_write(&module, "TEST", &cards);
    source_free(&map);
    module_free(&module);
    return cards;
}

static void assert_is_sample(const Module *module)
{
    uint8_t storage[LENGTH] = {0};
    SourceMap map = {0};
    Error error;
    assert_int_equal(module->length, LENGTH);
    module_place(module, MODULE_ROOT_SEGMENT, storage, LOAD_POINT);
    for (uint32_t offset = 0; offset < LENGTH; offset += 4)
        assert_int_equal(get32(storage + offset), LOAD_POINT + offset);
    assert_int_equal(module_find(module, "MIDDLE")->address, 40);
    assert_true(source_decode(&map, module->source.data, module->source.length, &error));
    assert_int_equal(map.statements.items[0].address, 8);
    assert_int_equal(map.statements.items[0].line, 7);
    assert_string_equal(map.statements.items[0].file, "a.asm");
    assert_string_equal(map.fields.items[0].name, "TOTAL");
    source_free(&map);
}

static void sample_records(size_t block_size, LoadRecords *records, ModuleEntry *entry)
{
    Buffer cards = sample_deck();
    Module module;
    Error error;
    assert_true(program_from_bytes(&module, entry, cards.data, cards.length, NULL, &error));
    assert_is_sample(&module);
    load_write(&module, block_size, 26355, records, entry);
    module_free(&module);
    buffer_free(&cards);
}

TEST(a_module_reads_back_at_any_block_size)
{
    static const size_t sizes[] = {256, 1001, 1024, 6144};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        LoadRecords records = {0};
        ModuleEntry entry;
        Module module;
        Error error;
        sample_records(sizes[i], &records, &entry);
        for (size_t j = 0; j < records.lengths.count; j++)
            assert_in_range(records.lengths.items[j], 1, sizes[i]);
        assert_int_equal(records.lengths.items[entry.text_ttr], entry.first_text_length);
        assert_true(load_read(&module, &records, &entry, &error));
        assert_int_equal(module.entry, 8);
        assert_is_sample(&module);
        module_free(&module);
        load_records_free(&records);
    }
}

TEST(bare_records_are_found_with_or_without_descriptors)
{
    LoadRecords records = {0};
    ModuleEntry written, deduced;
    Buffer described = {0};
    sample_records(1024, &records, &written);
    for (size_t i = 0, at = 0; i < records.lengths.count; at += records.lengths.items[i++]) {
        put16(buffer_fill(&described, 0, 4), records.lengths.items[i] + 4);
        buffer_append(&described, records.bytes.data + at, records.lengths.items[i]);
    }
    const Buffer *forms[] = {&records.bytes, &described};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Module module;
        Error error;
        assert_true(program_from_bytes(&module, &deduced, forms[i]->data, forms[i]->length,
                                       "MIDDLE", &error));
        assert_is_sample(&module);
        assert_int_equal(deduced.entry, 40);
        assert_int_equal(deduced.text_ttr, written.text_ttr);
        module_free(&module);
    }
    buffer_free(&described);
    load_records_free(&records);
}

TEST(every_truncation_is_refused)
{
    LoadRecords records = {0};
    ModuleEntry entry;
    Buffer cards = sample_deck();
    sample_records(1024, &records, &entry);
    const Buffer *forms[] = {&cards, &records.bytes};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        for (size_t size = DECK_CARD; size < forms[i]->length; size += 20) {
            Module module;
            Error error;
            assert_refused(program_from_bytes(&module, &entry, forms[i]->data, size, NULL, &error),
                           &error, "cut short");
            module_free(&module);
        }
    buffer_free(&cards);
    load_records_free(&records);
}

TEST(a_damaged_deck_is_refused_with_the_cause)
{
    enum { ESD = 0, TXT = DECK_CARD, RLD = 55 * DECK_CARD, END = -DECK_CARD };
    static const struct {
        long at;
        uint8_t byte;
        const char *cause;
    } cases[] = {
        {ESD + 11, 64, "an ESD card cannot hold 64 bytes"},
        {ESD + 15, 0, "the impossible ESDID 0"},
        {ESD + 24, 9, "unknown type X'09'"},
        {ESD + 40, ESD_EXTERNAL, "unresolved external reference MAYBE"},
        {ESD + 63, 2, "entry name MIDDLE is in ESDID 2"},
        {TXT, 0xFF, "card 2: not an object card"},
        {TXT + 1, 0xC1, "is not ESD, TXT, RLD, SYM or END"},
        {TXT + 5, 0x7F, "text at 7F0100 lies outside section MAIN"},
        {TXT + 10, 1, "a TXT card cannot hold"},
        {TXT + 15, 2, "in ESDID 2, which is not a section"},
        {RLD + 11, 6, "ends within an item"},
        {RLD + 17, 9, "refers to ESDID 9"},
        {RLD + 20, 0x7D, "RLD flag X'7D'"},
        {RLD + 21, 0x7F, "an address constant at 7F0100 lies outside"},
        {END + 15, 9, "the entry point is in ESDID 9"},
        {END + 5, 1, "the entry point 010008 is outside"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer cards = sample_deck();
        Module module;
        ModuleEntry entry;
        Error error;
        cards.data[cases[i].at < 0 ? (long)cards.length + cases[i].at : cases[i].at] =
            cases[i].byte;
        assert_refused(program_from_bytes(&module, &entry, cards.data, cards.length, NULL, &error),
                       &error, cases[i].cause);
        module_free(&module);
        buffer_free(&cards);
    }
}

TEST(a_length_may_come_on_the_end_card)
{
    Buffer cards = sample_deck();
    Module module;
    ModuleEntry entry;
    Error error;
    put24(cards.data + 29, 0);
    put32(cards.data + cards.length - DECK_CARD + 28, LENGTH + 800);
    assert_true(program_from_bytes(&module, &entry, cards.data, cards.length, NULL, &error));
    assert_int_equal(module.length, LENGTH + 800);
    module_free(&module);
    buffer_free(&cards);
}

TEST(a_module_must_fit_its_directory_entry)
{
    LoadRecords records = {0};
    ModuleEntry entry;
    Module module;
    Error error;
    sample_records(1024, &records, &entry);
    entry.length = 2000;
    assert_refused(load_read(&module, &records, &entry, &error), &error, "is outside it");
    module_free(&module);
    records.lengths.items[entry.text_ttr]--;
    assert_refused(load_read(&module, &records, NULL, &error), &error, "were announced");
    module_free(&module);
    load_records_free(&records);
}

/* The bytes are those that IBM's linkage editor stored for such an alias. */
TEST(a_directory_entry_has_the_real_layout)
{
    static const char real[] =
        "\x00\x00\x12\x00\x00\x00\x24\x05\x22\xC2\x00\x01\x30\x00\x2C\x00\x00"
        "\x44\x98\x00\x00\x00\x00\x30\xD6\xE5\x40\x40\x40\x40\x40\x40\x01\x02"
        "\x03\x04\x01\x01";
    uint8_t data[MODULE_ENTRY_MOST_BYTES];
    ModuleEntry entry;
    Error error;
    assert_true(module_entry_decode(&entry, (const uint8_t *)real, sizeof real - 1, true, &error));
    assert_string_equal(entry.member, "OV");
    assert_int_equal(entry.entry, 0x44);
    assert_int_equal(entry.member_entry, 0x30);
    assert_int_equal(entry.notes, 5);
    assert_int_equal(entry.ssi, 0x01020304);
    assert_int_equal(entry.authorization, 1);
    assert_int_equal(module_entry_ttr_count(&entry), 2);
    assert_int_equal(module_entry_encode(&entry, data), sizeof real - 1);
    assert_memory_equal(data, real, sizeof real - 1);
    assert_refused(module_entry_decode(&entry, data, 4, false, &error), &error,
                   "not a load module");
}

TEST(a_source_map_skips_new_items_and_refuses_a_new_version)
{
    static const uint8_t stored[] = {1, 'Z', 2, 7, 7, 'D', 8, 1, 16, 4, 'F', 'N', 0, 9, 9};
    SourceMap map = {0};
    Error error;
    assert_true(source_decode(&map, stored, sizeof stored, &error));
    assert_string_equal(map.fields.items[0].name, "N");
    assert_refused(source_decode(&map, stored, sizeof stored - 1, &error), &error, "cut short");
    assert_refused(source_decode(&map, (const uint8_t *)"\2", 1, &error), &error, "version 2");
    source_free(&map);
}

TEST(an_overwritten_segment_table_is_noticed)
{
    uint8_t storage[SEGTAB_HEADER + 2 * SEGTAB_ENTRY] = {[SEGTAB_REGIONS] = 2};
    Module module = {.linked = true, .length = sizeof storage, .segment_count = 2};
    Error error;
    put32(storage + SEGTAB_HEADER + SEGTAB_ENTRY, 2 << 24 | SEGMENT_ABSENT);
    assert_refused(overlay_load(&module, 2, storage, 0, &error), &error, "overwritten");
    assert_refused(overlay_load(&module, 3, storage, 0, &error), &error, "no overlay segment 3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_module_reads_back_at_any_block_size),
        cmocka_unit_test(bare_records_are_found_with_or_without_descriptors),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(a_damaged_deck_is_refused_with_the_cause),
        cmocka_unit_test(a_length_may_come_on_the_end_card),
        cmocka_unit_test(a_module_must_fit_its_directory_entry),
        cmocka_unit_test(a_directory_entry_has_the_real_layout),
        cmocka_unit_test(a_source_map_skips_new_items_and_refuses_a_new_version),
        cmocka_unit_test(an_overwritten_segment_table_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
