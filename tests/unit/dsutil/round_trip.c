/* Export and import give back the same records and attributes, for each format and RECFM. */
#include "base/file.h"
#include "command.h"
#include "data/records.h"
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MEMBERS = 30, MOST_RECORDS = 40 };

static const char *const suffixes[] = {"xmi", "aws", "het", "zip", "tar.gz"};
static const char *const shapes[] = {
    "RECFM=F,LRECL=80,BLKSIZE=80",      "RECFM=FB,LRECL=333,BLKSIZE=3330",
    "RECFM=FBA,LRECL=133,BLKSIZE=1330", "RECFM=V,LRECL=300,BLKSIZE=304",
    "RECFM=VB,LRECL=255,BLKSIZE=999",   "RECFM=VBM,LRECL=137,BLKSIZE=32760",
    "RECFM=VBS,LRECL=5000,BLKSIZE=700", "RECFM=U,BLKSIZE=32760",
};

static Record random_record(const Attributes *attributes, uint64_t *seed, uint8_t *bytes)
{
    uint32_t length = attributes_record_limit(attributes);
    if (recfm_kind(attributes->recfm) != RECFM_F)
        length = random_below(seed, length) + (recfm_kind(attributes->recfm) == RECFM_U);
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)(i < 64 ? random_next(seed) : i);
    return (Record){bytes, length};
}

/* Writes the records that the seed gives, or checks that they are there. */
static void visit_records(const Location *location, const Attributes *attributes, uint64_t seed,
                          bool writing)
{
    static uint8_t bytes[MAX_BLKSIZE];
    Error error = {0};
    RecordWriter *writer = writing ? writer_open(location, NULL, &error) : NULL;
    RecordReader *reader = writing ? NULL : reader_open(location, 1, &error);
    assert_string_equal(writer || reader ? "" : error.text, "");
    Record found;
    for (uint32_t left = random_below(&seed, location->member[0] ? 4 : MOST_RECORDS); left > 0;
         left--) {
        Record record = random_record(attributes, &seed, bytes);
        assert_true(writing ? writer_put(writer, record.data, record.length, &error)
                            : reader_next(reader, &found, &error) == DATA_OK &&
                                  found.length == record.length &&
                                  memcmp(found.data, record.data, record.length) == 0);
    }
    assert_true(writing ? writer_close(writer, &error)
                        : reader_next(reader, &found, &error) == DATA_END);
    reader_close(reader);
}

static void visit_data_set(Session *session, size_t index, bool writing)
{
    Error error;
    Label label = {.attributes.dsorg = index % 2 ? DSORG_PO : DSORG_PS};
    assert_true(attributes_parse(&label.attributes, shapes[index / 2], &error));
    char name[DSNAME_SIZE];
    snprintf(name, sizeof name, "TEST.A.RATHER.LONG.NAME.D%zu", index);
    Location location;
    Arena *arena = &session->staging.arena;
    assert_true(
        writing ? catalog_create(session->catalog, name, NULL, &label, arena, &location, &error)
                : catalog_find(session->catalog, name, NULL, arena, &location, &error) == DATA_OK);
    Attributes stored = dataset_attributes(&location);
    assert_string_equal(attributes_text(&stored).text, attributes_text(&label.attributes).text);
    location.durable = false;
    for (size_t member = 0; member < (index % 2 ? MEMBERS : 1); member++) {
        snprintf(location.member, index % 2 ? sizeof location.member : 1, "M%zu", member);
        visit_records(&location, &label.attributes, index * MEMBERS + member, writing);
    }
}

static void open_session(Session *session, const char *directory, const char *name)
{
    Error error;
    *session = (Session){.options.codepage = *codepage_default(), .staging.limit = UINT64_MAX};
    const char *system = arena_printf(&session->staging.arena, "%s/%s", directory, name);
    assert_true(make_directories(system, 0700, &error));
    session->catalog = catalog_open(system, NULL, &error);
}

static void close_session(Session *session)
{
    enq_close(session->locks);
    catalog_close(session->catalog);
    staging_close(&session->staging);
}

TEST(every_format_gives_back_every_record_format)
{
    Error error = {0};
    char *directory = scratch_directory_make(NULL, &error);
    Session from;
    Session to;
    open_session(&from, directory, "from");
    for (size_t index = 0; index < 2 * COUNT_OF(shapes); index++)
        visit_data_set(&from, index, true);
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char *path = arena_printf(&from.staging.arena, "%s/all.%s", directory, suffixes[i]);
        open_session(&to, directory, suffixes[i]);
        bool ok = command_export(&from, (char *const[]){"TEST.**", path, NULL}, &error) &&
                  command_import(&to, (char *const[]){path, NULL}, &error);
        assert_string_equal(ok && !to.partly_failed ? "" : error.text, "");
        for (size_t index = 0; index < 2 * COUNT_OF(shapes); index++)
            visit_data_set(&to, index, false);
        close_session(&to);
    }
    close_session(&from);
    assert_true(remove_tree(directory, &error));
    free(directory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_back_every_record_format)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
