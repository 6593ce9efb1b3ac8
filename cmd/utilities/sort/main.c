/*
 * SORT sorts, merges or copies. This is the way in: SORTIN, SKIPREC, E15, INCLUDE or OMIT, STOPAFT
 * and INREC. A merge is a stable sort of its inputs, each of which is checked to be in order.
 */
#include "base/bytes.h"
#include "base/number.h"
#include "sort/output.h"
#include "sort/sorter.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { CODE_FAILED = 16, MOST_MERGED = 100 };

typedef struct {
    Utility *utility;
    Plan plan;
    Output output;
    Sorter *sorter; /* NULL in a copy */
    Exit e15, e32;
    VECTOR(const char *) inputs;
    const char *source; /* the input being read */
    Shape shape;        /* of the input */
    uint64_t read, accepted;
    Buffer described, padded, key, last_key;
} Sort;

static bool is_full(const Sort *sort)
{
    return sort->plan.stop_after && sort->accepted == sort->plan.stop_after;
}

/* Gives a short record binary zeros for the fields that it lacks, if that is allowed. */
static bool lengthen(Sort *sort, Record *record, size_t reach, bool allowed)
{
    if (record->length >= reach)
        return true;
    if (!allowed)
        return error_set(&sort->utility->error,
                         "it has %zu bytes, and a field ends at %zu; see OPTION VLSHRT",
                         record->length, reach);
    sort->padded.length = 0;
    record->data = memcpy(buffer_fill(&sort->padded, 0, reach), record->data, record->length);
    record->length = reach;
    return true;
}

static bool is_wanted(Sort *sort, Record record, bool *wanted)
{
    const Plan *plan = &sort->plan;
    if ((plan->compare_short || !plan->allow_short) &&
        !lengthen(sort, &record, condition_reach(plan->condition), plan->compare_short))
        return false;
    Test test = condition_test(plan->condition, &record);
    *wanted = (test == TEST_TRUE) != plan->omit;
    return test != TEST_BAD_DATA ||
           error_code(&sort->utility->error, EDOM, "a decimal field of the condition is not valid");
}

static bool check_order(Sort *sort, const Record *record)
{
    const Keys *keys = &sort->plan.keys;
    Buffer key = sort->last_key;
    key.length = 0;
    keys_build(keys, record->data, buffer_fill(&key, 0, keys->length));
    sort->last_key = sort->key;
    sort->key = key;
    return !sort->last_key.length || memcmp(sort->last_key.data, key.data, key.length) <= 0 ||
           utility_problem(sort->utility, CODE_FAILED,
                           "ICE068A %s is out of sequence at record %" PRIu64, sort->source,
                           sort->read);
}

static bool accept_record(void *context, const Record *given)
{
    Sort *sort = context;
    Utility *utility = sort->utility;
    Plan *plan = &sort->plan;
    Record record = *given;
    bool wanted = !is_full(sort);
    if ((wanted && plan->condition && !is_wanted(sort, record, &wanted)) ||
        (wanted && plan->inrec && !reformat_apply(plan->inrec, &record, &utility->error)) ||
        (wanted && sort->sorter && !lengthen(sort, &record, plan->keys.reach, plan->allow_short)))
        return record_fault(utility, sort->source, sort->read);
    sort->accepted += wanted;
    if (!wanted || !sort->sorter)
        return !wanted || output_put(&sort->output, &record, NULL);
    return (plan->task != TASK_MERGE || check_order(sort, &record)) &&
           (sorter_put(sort->sorter, record.data, record.length, &utility->error) ||
            utility_fail(utility, FAULT_DATA, NULL));
}

/* Gives a variable record its RDW, and fills out a short record of a fixed concatenation. */
static bool conform(Sort *sort, Record *record)
{
    size_t start = sort->shape.variable ? DESCRIPTOR_SIZE : 0;
    size_t length = sort->shape.variable ? start + record->length : sort->shape.length;
    if (start + record->length > sort->shape.length)
        return error_set(&sort->utility->error,
                         "it is longer than the %zu bytes of the first data set's",
                         sort->shape.length);
    if (length == record->length)
        return true;
    sort->described.length = 0;
    uint8_t *bytes = buffer_fill(&sort->described, EBCDIC_BLANK, length);
    memcpy(bytes + start, record->data, record->length);
    if (start)
        put32(bytes, length << 16);
    *record = (Record){bytes, length};
    return true;
}

static bool read_input(Sort *sort, const char *dd)
{
    RecordReader *reader = utility_reader(sort->utility, dd);
    DataResult result = reader ? DATA_END : DATA_FAILED;
    Record record;
    bool ok = true;
    sort->source = dd;
    sort->key.length = 0;
    while (ok && reader && !is_full(sort) &&
           (result = utility_read(sort->utility, dd, reader, &record)) == DATA_OK)
        if (++sort->read > sort->plan.skip)
            ok = (conform(sort, &record) || record_fault(sort->utility, dd, sort->read)) &&
                 exit_filter(&sort->e15, &record, accept_record, sort);
    step_close_reader(sort->utility->step, dd, reader);
    return ok && result != DATA_FAILED;
}

static bool read_merge_exit(Sort *sort)
{
    const StepField *files = description_extra(sort->utility->description, "sort-merge-files");
    uint64_t count = 0;
    if (sort->e32.active && files)
        parse_number(files->value, MOST_MERGED, &count);
    for (size_t file = 1; file <= count; file++) {
        Record record;
        ExitCode code;
        sort->key.length = 0;
        while ((code = exit_call(&sort->e32, NULL, file, &record)) == EXIT_INSERT && ++sort->read)
            if (!accept_record(sort, &record))
                return false;
        if (code == EXIT_FAILED)
            return false;
    }
    return true;
}

static void find_inputs(Sort *sort)
{
    Step *step = sort->utility->step;
    for (unsigned i = 0; sort->plan.task == TASK_MERGE && i < MOST_MERGED + 10; i++) {
        const char *suffix = arena_printf(&sort->utility->arena,
                                          i < MOST_MERGED ? "IN%02u" : "IN%u", i % MOST_MERGED);
        if (step_dd(step, plan_dd(&sort->plan, suffix)))
            *VECTOR_PUSH(&sort->inputs) = plan_dd(&sort->plan, suffix);
    }
    const char *usual = plan_dd(&sort->plan, sort->plan.task == TASK_MERGE ? "IN01" : "IN");
    if (!sort->inputs.count && (step_dd(step, usual) || (!sort->e15.active && !sort->e32.active)))
        *VECTOR_PUSH(&sort->inputs) = usual;
}

/* From the first input, else from the RECORD statement. */
static bool find_shape(Sort *sort, Attributes *like)
{
    const Plan *plan = &sort->plan;
    const StepDd *dd = sort->inputs.count ? utility_dd(sort->utility, sort->inputs.items[0]) : NULL;
    if (sort->inputs.count && !dd)
        return false;
    *like = dd ? dataset_attributes(dd->locations) : (Attributes){0};
    if (plan->record_given)
        attributes_merge(like, &(Attributes){.recfm = plan->variable ? RECFM_VB : RECFM_FB,
                                             .lrecl = plan->lengths[0]});
    if (!dd && !like->lrecl)
        return utility_problem(sort->utility, CODE_FAILED,
                               "ICE037A without SORTIN, a RECORD statement must give LENGTH");
    attributes_complete(like);
    like->dsorg = 0;
    if (dd && dd->locations->kind == LOCATION_HOST)
        attributes_merge(&dd->locations->attributes, like);
    sort->shape.variable = recfm_kind(like->recfm) != RECFM_F;
    sort->shape.length =
        MIN(attributes_record_limit(like) + (sort->shape.variable ? DESCRIPTOR_SIZE : 0),
            (uint32_t)INT16_MAX);
    return true;
}

static bool prepare(Sort *sort)
{
    Utility *utility = sort->utility;
    Plan *plan = &sort->plan;
    Attributes like;
    exit_start(&sort->e15, utility, "E15", sort->shape);
    exit_start(&sort->e32, utility, "E32", sort->shape);
    find_inputs(sort);
    if (!find_shape(sort, &like))
        return false;
    Shape shape = sort->shape;
    shape.length = sort->e15.active && plan->lengths[1] ? plan->lengths[1] : shape.length;
    sort->e15.shape = sort->e32.shape = shape;
    if (plan->task != TASK_COPY)
        sort->sorter = sorter_open(&plan->keys, plan->memory, NULL);
    return (!plan->condition ||
            shape_holds(utility, &shape, condition_reach(plan->condition), plan->condition_spot)) &&
           (!plan->inrec || reformat_prepare(plan->inrec, &shape, false, -1)) &&
           (!sort->sorter || shape_holds(utility, &shape, plan->keys.reach, plan->keys_spot)) &&
           output_open(&sort->output, plan, shape, like);
}

static bool write_sorted(Sort *sort)
{
    for (Sorted next; sort->sorter;) {
        if (!sorter_get(sort->sorter, &next, &sort->utility->error))
            return utility_fail(sort->utility, FAULT_DATA, NULL);
        if (!next.record)
            break;
        /* A short record was lengthened for its key, and its RDW still has its own length. */
        size_t length =
            sort->shape.variable ? MIN((size_t)get16(next.record), next.length) : next.length;
        if (!output_put(&sort->output, &(Record){next.record, length}, next.key))
            return false;
    }
    return true;
}

static void run(Utility *utility)
{
    Sort sort = {.utility = utility, .source = "the exit"};
    sort.output = (Output){.plan = &sort.plan, .utility = utility};
    bool ok = plan_read(&sort.plan, utility) && prepare(&sort);
    for (size_t i = 0; ok && i < sort.inputs.count; i++)
        ok = read_input(&sort, sort.inputs.items[i]);
    ok = ok && exit_filter(&sort.e15, NULL, accept_record, &sort) && read_merge_exit(&sort) &&
         write_sorted(&sort);
    if (output_close(&sort.output, ok))
        utility_print(utility, "ICE054I 0 RECORDS - IN: %" PRIu64 ", OUT: %" PRIu64, sort.read,
                      sort.output.written);
    if (sort.sorter && sorter_spilled_bytes(sort.sorter))
        utility_print(utility, "ICE165I 0 WORK FILE BYTES WRITTEN: %" PRIu64,
                      sorter_spilled_bytes(sort.sorter));
    utility_print(utility, "ICE052I 0 END OF SORT");
    sorter_close(sort.sorter);
    exit_free(&sort.e15);
    exit_free(&sort.e32);
    plan_free(&sort.plan);
    free(sort.inputs.items);
    Buffer *buffers[] = {&sort.described, &sort.padded, &sort.key, &sort.last_key};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
}

int main(int argc, char **argv)
{
    static const UtilityKind kind = {
        .name = "sort",
        .title = "SORT CONTROL STATEMENTS AND MESSAGES",
        .messages = {"ICE007A", "ICE005A", "ICE013A", "ICE018A", "ICE056A", "ICE061A"},
        .fault_code = CODE_FAILED,
        .print_dd = "SYSOUT",
        .print_dd_extra = "sort-message-dd",
        .print_optional = true,
        .run = run,
    };
    return utility_main(&kind, argc, argv);
}
