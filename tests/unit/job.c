/* The codec of the job tables, and the choice of the steps that run. */
#include "unit.h"

#include "job/condition.h"

static void fill(const Table *table, void *record, Arena *arena, uint64_t *seed);

static void fill_field(const Field *field, void *member, Arena *arena, uint64_t *seed)
{
    LIST(char) list = {0};
    size_t choices = 0;
    switch (field->type) {
    case FIELD_NAME:
        memset(member, 'N', field->size - 1);
        break;
    case FIELD_TEXT:
        *(const char **)member = random_below(seed, 2) ? "" : "text";
        break;
    case FIELD_TEXTS:
        *LIST_PUSH(arena, (TextList *)member) = "";
        break;
    case FIELD_BYTES:
        *(Bytes *)member = (Bytes){(const uint8_t *)"\0\xFF", 2};
        break;
    case FIELD_TABLE:
        fill(field->table, member, arena, seed);
        break;
    case FIELD_LIST:
        list.count = list.capacity = 2;
        list.items = arena_alloc(arena, 2 * field->table->size);
        fill(field->table, list.items, arena, seed);
        memcpy(member, &list, sizeof list);
        break;
    case FIELD_CHOICE:
        while (field->choices[choices])
            choices++;
        store_unsigned(member, field->size, choices - 1);
        break;
    default:
        store_unsigned(member, field->size, field->type == FIELD_FLAG ? 1 : random_next(seed) | 1);
    }
}

static void fill(const Table *table, void *record, Arena *arena, uint64_t *seed)
{
    for (size_t i = 0; i < table->count; i++) {
        assert_true(!i || table->fields[i].tag > table->fields[i - 1].tag);
        fill_field(&table->fields[i], (char *)record + table->fields[i].offset, arena, seed);
    }
}

TEST(every_field_survives_encoding)
{
    Job job = {0};
    Job copy = {0};
    Buffer bytes = {0};
    Buffer before = {0};
    Buffer after = {0};
    Error error;
    uint64_t seed = 1;
    fill(&job_table, &job, &job.arena, &seed);
    table_encode(&job_table, &job, &bytes);
    assert_true(table_decode(&job_table, &copy, bytes.data, bytes.length, &copy.arena, &error));
    table_dump(&job_table, &job, 0, &before);
    table_dump(&job_table, &copy, 0, &after);
    assert_string_equal(buffer_text(&before), buffer_text(&after));
    assert_int_equal(copy.steps.items[0].dds.items[0].jfcb.generation,
                     job.steps.items[0].dds.items[0].jfcb.generation);
    assert_false(
        table_decode(&job_table, &copy, bytes.data, bytes.length - 1, &copy.arena, &error));
    buffer_free(&bytes);
    buffer_free(&before);
    buffer_free(&after);
    job_free(&job);
    job_free(&copy);
}

TEST(what_a_newer_version_wrote_is_refused)
{
    static const struct {
        const char *bytes, *said;
    } cases[] = {
        {"\x7F\x01\x01", "has a field 127 from a newer version"},
        {"\x02\x01\x63", "the field kind has the value 99"},
        {"\x01\x09TOOLONGDD", "the field name is too long"},
        {"\x02\x01\x80", "the field kind is damaged"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Siot siot;
        Arena arena = {0};
        Error error;
        assert_false(table_decode(&siot_table, &siot, (const uint8_t *)cases[i].bytes,
                                  strlen(cases[i].bytes), &arena, &error));
        assert_non_null(strstr(error.text, cases[i].said));
    }
}

/* The verdict on a fourth step, after one that ended with 8, one that did not run, and `third`. */
static Verdict verdict_after(Sct third, Sct fourth, Term *terms, size_t count)
{
    JobStep steps[] = {{.sct = {.state = STEP_ENDED, .code = 8}},
                       {.sct = {.state = STEP_BYPASSED}},
                       {.sct = third},
                       {.sct = fourth}};
    IfTest test = {{terms, count, count}, .steps_before = 3};
    Job job = {.jct.ifs = {&test, 1, 1}, .steps = {steps, 4, 4}};
    return job_step_verdict(&job, 4);
}

static const Sct ended = {.state = STEP_ENDED};
static const Sct abended = {.state = STEP_ABENDED, .system_abend = 0x0C7};

TEST(cond_looks_only_at_steps_that_ended)
{
    CondTest any = {4, COMPARE_LT, 0};
    CondTest of_second = {0, COMPARE_EQ, 2};
    assert_int_equal(verdict_after(ended, (Sct){.cond = {&any, 1, 1}}, NULL, 0), VERDICT_COND);
    assert_int_equal(verdict_after(ended, (Sct){.cond = {&of_second, 1, 1}}, NULL, 0), VERDICT_RUN);
    assert_int_equal(verdict_after(abended, (Sct){0}, NULL, 0), VERDICT_ABEND);
    assert_int_equal(verdict_after(abended, (Sct){.after_abend = AFTER_ABEND_EVEN}, NULL, 0),
                     VERDICT_RUN);
    assert_int_equal(verdict_after(ended, (Sct){.after_abend = AFTER_ABEND_ONLY}, NULL, 0),
                     VERDICT_NO_ABEND);
}

TEST(a_clause_runs_after_an_abend_only_if_its_test_asks_about_one)
{
    const Sct then = {.clause = {1, false}};
    const Sct otherwise = {.clause = {1, true}};
    Term highest_is_8 = {TERM_RC, 0, COMPARE_EQ, 8};
    Term second_is_0 = {TERM_RC, 2, COMPARE_EQ, 0};
    Term c7_and_second_not_run[] = {{TERM_SYSTEM_ABEND, 0, COMPARE_EQ, 0x0C7},
                                    {TERM_RUN, .step = 2},
                                    {.kind = TERM_NOT},
                                    {.kind = TERM_AND}};
    Term user_abend = {TERM_USER_ABEND, 3, COMPARE_EQ, 0};
    assert_int_equal(verdict_after(ended, then, &highest_is_8, 1), VERDICT_RUN);
    assert_int_equal(verdict_after(ended, otherwise, &highest_is_8, 1), VERDICT_IF);
    assert_int_equal(verdict_after(ended, then, &second_is_0, 1), VERDICT_IF);
    assert_int_equal(verdict_after(abended, then, &highest_is_8, 1), VERDICT_ABEND);
    assert_int_equal(verdict_after(abended, then, c7_and_second_not_run, 4), VERDICT_RUN);
    assert_int_equal(verdict_after(abended, otherwise, &user_abend, 1), VERDICT_RUN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_field_survives_encoding),
        cmocka_unit_test(what_a_newer_version_wrote_is_refused),
        cmocka_unit_test(cond_looks_only_at_steps_that_ended),
        cmocka_unit_test(a_clause_runs_after_an_abend_only_if_its_test_asks_about_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
