/* Records through every format and every kind of location. */
#include "data.h"

#include <fcntl.h>
#include <sys/stat.h>

static size_t random_record(uint64_t *seed, const Attributes *attributes, uint8_t *data)
{
    uint32_t limit = MIN(attributes_record_limit(attributes), 3000);
    size_t length =
        recfm_kind(attributes->recfm) == RECFM_F ? limit : 1 + random_below(seed, limit);
    for (size_t i = 0; i < length; i++)
        data[i] = (uint8_t)random_next(seed);
    return length;
}

static void round_trip(Location location)
{
    enum { RECORDS = 400 };
    uint8_t data[3000];
    uint64_t seed = 1;
    RecordWriter *writer = writer_open(&location, NULL, &error);
    OK(writer);
    for (int i = 0; i < RECORDS; i++)
        OK(writer_put(writer, data, random_record(&seed, writer_attributes(writer), data), &error));
    OK(writer_close(writer, &error));

    RecordReader *reader = reader_open(&location, 1, &error);
    OK(reader);
    Location copy = location_of(LOCATION_STORED, "copy");
    writer = writer_open(&copy, reader_attributes(reader), &error);
    OK(records_copy(reader, writer, &error));
    assert_int_equal(writer_record_count(writer), RECORDS);
    OK(writer_close(writer, &error));
    reader_close(reader);

    Record record;
    seed = 1;
    reader = reader_open(&copy, 1, &error);
    while (reader_next(reader, &record, &error) == DATA_OK) {
        assert_int_equal(record.length, random_record(&seed, reader_attributes(reader), data));
        assert_memory_equal(record.data, data, record.length);
    }
    assert_int_equal(reader_record_number(reader), RECORDS);
    reader_close(reader);
}

TEST(every_format_keeps_bytes_and_boundaries)
{
    static const char *const formats[] = {
        "RECFM=F,LRECL=80",    "RECFM=FB,LRECL=1000,BLKSIZE=7000", "RECFM=V,LRECL=137",
        "RECFM=VB,LRECL=2000", "RECFM=VS,LRECL=900,BLKSIZE=100",   "RECFM=VBS,LRECL=X,BLKSIZE=999",
        "RECFM=U,BLKSIZE=2500"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        Location host = place(LOCATION_HOST, "host", formats[i]);
        host.format = FORMAT_RECORD;
        round_trip(host);
        host.format = FORMAT_BINARY;
        if (recfm_kind(host.attributes.recfm) != RECFM_U)
            round_trip(host);
        round_trip(place(LOCATION_STORED, "stored", formats[i]));
        round_trip(member_in(place(LOCATION_STORED, "library", formats[i]), "A"));
        round_trip(place(LOCATION_TAPE, "tape.het", formats[i]));
    }
}

TEST(mod_appends_and_keeps_the_records_alike)
{
    static const LocationKind kinds[] = {LOCATION_STORED, LOCATION_SPOOL, LOCATION_HOST,
                                         LOCATION_TAPE};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        Location location = place(kinds[i], "data", "RECFM=FB,LRECL=10");
        location.append = location.durable = true;
        unlink("data");
        OK(write_lines(location, "A|B"));
        OK(write_lines(location, "C"));
        assert_lines(location, "A|B|C");
        location.attributes.lrecl = 20;
        if (kinds[i] == LOCATION_STORED)
            FAILS(write_lines(location, "D"), DATA_BAD_ATTRIBUTES, "cannot be extended");
    }
}

TEST(a_spool_file_takes_records_of_any_format)
{
    OK(write_lines(place(LOCATION_SPOOL, "spool", "RECFM=FBA,LRECL=3"), "A|B"));
    OK(write_lines(place(LOCATION_SPOOL, "spool", "RECFM=VB,LRECL=50"), "LONGER|C"));
    OK(write_lines(place(LOCATION_SPOOL, "spool", "RECFM=FBA,LRECL=3"), "D|E"));
    assert_lines(location_of(LOCATION_SPOOL, "spool"), "A|B|LONGER|C|D|E");
}

TEST(a_failure_leaves_the_old_data)
{
    Location places[] = {place(LOCATION_STORED, "a", "RECFM=F,LRECL=3"),
                         place(LOCATION_HOST, "b", "RECFM=F,LRECL=3"),
                         place(LOCATION_TAPE, "c", "RECFM=F,LRECL=3"),
                         member_in(place(LOCATION_STORED, "d", "RECFM=F,LRECL=3"), "M")};
    for (size_t i = 0; i < 2 * COUNT_OF(places); i++) {
        Location location = places[i / 2];
        OK(write_lines(location, "OLD"));
        location.append = i % 2;
        FAILS(write_lines(location, "NEW|LONG"), DATA_WRONG_LENGTH,
              "record 2: a record of 4 bytes");
        assert_lines(location, "OLD");
    }
}

TEST(changes_go_to_the_top_layer)
{
    Location layered = {.kind = LOCATION_STORED, .paths = {"top", "base"}, .append = true};
    OK(write_lines(place(LOCATION_STORED, "base", "RECFM=VB,LRECL=30"), "OLD"));
    assert_lines(layered, "OLD");
    OK(write_lines(layered, "NEW"));
    assert_lines(layered, "OLD|NEW");
    assert_lines(location_of(LOCATION_STORED, "base"), "OLD");
    assert_int_equal(dataset_attributes(&layered).lrecl, 30);
}

TEST(a_concatenation_reads_unlike_parts_and_stops_at_dummy)
{
    Location parts[] = {place(LOCATION_STORED, "v", "RECFM=VB,LRECL=200"),
                        location_of(LOCATION_HOST, "text"),
                        place(LOCATION_STORED, "f", "LRECL=5"),
                        {0},
                        location_of(LOCATION_HOST, "text")};
    OK(write_lines(parts[0], "ONE") && write_lines(parts[2], "THREE"));
    make_file("text", "two\r\n");
    assert_string_equal(read_concatenation(parts, COUNT_OF(parts)), "ONE|two|THREE");
    unlink("f");
    FAILS(read_concatenation(parts, 3), DATA_NO_DATA_SET, "f: cannot open");
}

TEST(host_text_is_never_cut_or_changed_silently)
{
    Location text = place(LOCATION_HOST, "text", "LRECL=4");
    make_file("text", "abcd\nabcde\n");
    FAILS(read_lines(text), DATA_WRONG_LENGTH, "text: line 2: it has 5 characters");
    make_file("text", "a\u20AC\n");
    assert_null(read_lines(text));
    FAILS(write_lines(text, "a\nb"), EILSEQ, "record 1 holds a line feed");
    text.format = FORMAT_BINARY;
    FAILS(read_lines(text), DATA_WRONG_LENGTH, "1 bytes are left over");
    text.format = FORMAT_RECORD;
    FAILS(read_lines(text), DATA_WRONG_LENGTH, "record 1 is said to have");
}

TEST(an_object_deck_stays_binary)
{
    Location deck = location_of(LOCATION_HOST, "deck");
    struct stat status;
    OK(write_lines(deck, "\002ESD|\n"));
    assert_int_equal(stat("deck", &status), 0);
    assert_int_equal(status.st_size, 2 * CARD_LENGTH);
    assert_lines(deck, "\002ESD|\n");
}

TEST(printing_obeys_carriage_control)
{
    Location stream = location_of_stream(creat("out", 0600), FORMAT_PRINT);
    stream.attributes.recfm = RECFM_FB | RECFM_ASA;
    OK(write_lines(stream, "1A|0B| C|1D"));
    stream.attributes.recfm = RECFM_VB | RECFM_MACHINE;
    OK(write_lines(stream, "\021E|\013F|iG"));
    close(stream.fd);
    assert_file("out", "A\n\nB\nC\n\fD\nE\n\n\nG\n\f");
}

TEST(limits_keep_what_fits)
{
    static const char *const formats[] = {"RECFM=FB,LRECL=5", "RECFM=VB,LRECL=20", "RECFM=U"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        Location spool = place(LOCATION_SPOOL, formats[i], formats[i]);
        spool.record_limit = 2;
        FAILS(write_lines(spool, "A|B|C"), DATA_OUTLIM, "limit of 2 records");
        assert_lines(spool, "A|B");
    }
    Location small = place(LOCATION_STORED, "small", "RECFM=F,LRECL=9000");
    small.track_limit = 1;
    OK(write_lines(small, "A|B"));
    FAILS(write_lines(small, "A|B|C"), DATA_OUT_OF_SPACE, "1 tracks");
}

TEST(damage_and_newer_versions_are_refused)
{
    Location stored = place(LOCATION_STORED, "data", "RECFM=F");
    Location spool = place(LOCATION_SPOOL, "spool", "RECFM=F");
    OK(write_lines(stored, "A|B") && write_lines(spool, "A|B"));
    assert_int_equal(truncate("data", 200) | truncate("spool", 200), 0);
    FAILS(read_lines(stored), DATA_DAMAGED, "cut short");
    assert_lines(spool, "A");
    int fd = open("data", O_WRONLY);
    assert_true(pwrite_all(fd, "\0\2", 2, 8));
    close(fd);
    FAILS(read_lines(stored), ENOTSUP, "format 2");
    FAILS(write_lines(stored, "C"), ENOTSUP, "format 2");
}

TEST(a_tape_holds_several_files)
{
    for (TapeLabelling labelling = 0; labelling <= TAPE_NO_LABELS; labelling++) {
        Location first = place(LOCATION_TAPE, labelling ? "nl.aws" : "sl.aws", "");
        first.tape.labelling = labelling;
        first.dsname = "FIRST";
        Location second = first;
        second.tape.file = 2;
        second.dsname = "SECOND";
        OK(write_lines(first, "A") && write_lines(second, "B"));
        assert_lines(first, "A");
        assert_lines(second, "B");
        second.tape.file = 9;
        FAILS(read_lines(second), DATA_NO_DATA_SET, "file 9");
        second.tape.file = 1;
        if (labelling == TAPE_STANDARD_LABELS)
            FAILS(read_lines(second), ENOKEY, "is named FIRST");
        second.tape.labelling = !labelling;
        FAILS(read_lines(second), EMEDIUMTYPE, "labels");
    }
}

static void set_pair(void *context, const char *key, const char *value)
{
    static Arena arena;
    OK(location_set(context, key, value, &arena, &error));
}

TEST(a_location_survives_as_text)
{
    Location from = place(LOCATION_TAPE, "a", "DSORG=PSU,RECFM=VBSA,LRECL=X,BLKSIZE=99,KEYLEN=3");
    Location to = {0};
    from.paths[1] = "b";
    from.record_limit = 7;
    from.append = true;
    from.tape.labelling = TAPE_BYPASS_LABELS;
    location_describe(&from, set_pair, &to);
    assert_string_equal(attributes_text(&to.attributes).text,
                        "DSORG=PSU,RECFM=VBSA,LRECL=X,BLKSIZE=99,KEYLEN=3");
    assert_string_equal(to.paths[1], "b");
    assert_true(to.kind == LOCATION_TAPE && to.record_limit == 7 && to.append && !to.durable);
    assert_int_equal(to.tape.labelling, TAPE_BYPASS_LABELS);
    FAILS(location_set(&to, "filedata", "x", NULL, &error), EINVAL, "auto, text");
    FAILS(location_set(&to, "recfm", "FV", NULL, &error), EINVAL, "RECFM=FV");
    FAILS(location_set(&to, "colour", "red", NULL, &error), ENOENT, "colour");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_format_keeps_bytes_and_boundaries),
        SCRATCH_TEST(mod_appends_and_keeps_the_records_alike),
        SCRATCH_TEST(a_spool_file_takes_records_of_any_format),
        SCRATCH_TEST(a_failure_leaves_the_old_data),
        SCRATCH_TEST(changes_go_to_the_top_layer),
        SCRATCH_TEST(a_concatenation_reads_unlike_parts_and_stops_at_dummy),
        SCRATCH_TEST(host_text_is_never_cut_or_changed_silently),
        SCRATCH_TEST(an_object_deck_stays_binary),
        SCRATCH_TEST(printing_obeys_carriage_control),
        SCRATCH_TEST(limits_keep_what_fits),
        SCRATCH_TEST(damage_and_newer_versions_are_refused),
        SCRATCH_TEST(a_tape_holds_several_files),
        cmocka_unit_test(a_location_survives_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
