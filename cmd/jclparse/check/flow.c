/* Only what the JCL itself shows is known; in doubt there is no warning. */
#include "check/flow.h"

#include "interpret/keyword.h"

typedef enum { FATE_UNKNOWN, FATE_EXISTS, FATE_PASSED, FATE_DELETED } Fate;

/* What last happened to a data set. */
typedef struct {
    Fate fate;
    uint32_t step;
    const Dd *dd;
    uint32_t creating_step; /* the last that had it as NEW */
} History;

typedef struct {
    Interpreter *in;
    Map histories;
    uint32_t unread_step; /* the last whose JCL is not known */
    uint32_t opaque_step; /* the last that may have made or deleted any data set */
} Flow;

static const Sct *sct_of(const Flow *flow, uint32_t step)
{
    return &flow->in->job.steps.items[step - 1].sct;
}

static const char *step_label(const Flow *flow, uint32_t step)
{
    const Sct *sct = sct_of(flow, step);
    if (!*sct->name)
        return arena_printf(flow->in->arena, "number %u", step);
    return *sct->caller ? arena_printf(flow->in->arena, "%s.%s", sct->caller, sct->name)
                        : sct->name;
}

static History *history_of(Flow *flow, const Jfcb *jfcb)
{
    char key[JOB_DSNAME_SIZE + 3] = {(char)jfcb->temporary, (char)jfcb->relative,
                                     (char)jfcb->generation};
    size_t length = strlen(jfcb->dsname);
    memcpy(key + 3, jfcb->dsname, length);
    void **slot = map_slot(&flow->histories, key, 3 + length);
    if (!*slot)
        *slot = ARENA_NEW(flow->in->arena, History);
    return *slot;
}

static bool in_opposite_clauses(const Jct *jct, Clause a, Clause b)
{
    for (; a.number; a = jct->ifs.items[a.number - 1].within)
        for (Clause other = b; other.number; other = jct->ifs.items[other.number - 1].within)
            if (other.number == a.number)
                return other.otherwise != a.otherwise;
    return false;
}

static bool is_conditional(const Sct *sct)
{
    return sct->cond.count || sct->clause.number;
}

/* Two steps with conditions that differ are taken to be alternatives. */
static bool may_both_run(const Flow *flow, uint32_t earlier, uint32_t later)
{
    const Sct *a = sct_of(flow, earlier);
    const Sct *b = sct_of(flow, later);
    if (in_opposite_clauses(&flow->in->job.jct, a->clause, b->clause) ||
        (a->after_abend == AFTER_ABEND_ONLY) != (b->after_abend == AFTER_ABEND_ONLY))
        return false;
    bool alike = a->clause.number == b->clause.number && a->cond.count == b->cond.count &&
                 (!a->cond.count ||
                  memcmp(a->cond.items, b->cond.items, a->cond.count * sizeof(CondTest)) == 0);
    return alike || !is_conditional(a) || !is_conditional(b);
}

static bool on_other_volume(const Dd *a, const Dd *b)
{
    const TextList *first = &a->jfcb.volumes;
    const TextList *second = &b->jfcb.volumes;
    return first->count && second->count && !same(first->items[0], second->items[0]);
}

static Where where_of(const Flow *flow, const Dd *dd)
{
    return at_name(flow->in->numbered.items[dd->siot.origin.statement - 1]);
}

static void check_temporary(Flow *flow, const Dd *dd, uint32_t step, const History *history)
{
    Report *report = &flow->in->report;
    if (history->creating_step == step || flow->in->incomplete || flow->unread_step > history->step)
        return;
    if (!history->dd) {
        /* With a volume, it may stand for whatever is there. */
        if (!dd->jfcb.volumes.count && !dd->siot.volume_of.dd && !*dd->siot.volume_dsname)
            report_add(report, where_of(flow, dd), W_NEVER_PASSED,
                       "no earlier step creates and passes &&%s", dd->jfcb.dsname);
    } else if (history->fate != FATE_PASSED && may_both_run(flow, history->step, step)) {
        bool deleted = history->dd->siot.normal == DISP_DELETE;
        report_add(report, where_of(flow, dd), deleted ? W_USED_AFTER_DELETE : W_NEVER_PASSED,
                   deleted ? "&&%s was deleted by step %s, not passed"
                           : "&&%s is not passed by step %s",
                   dd->jfcb.dsname, step_label(flow, history->step));
        report_cure(report, "code DISP=(%s,PASS) there",
                    history->dd->siot.status == DISP_NEW ? "NEW" : "OLD");
    }
}

static void check_use(Flow *flow, const Dd *dd, uint32_t step)
{
    Report *report = &flow->in->report;
    const Jfcb *jfcb = &dd->jfcb;
    History *history = history_of(flow, jfcb);
    bool known = history->dd && !on_other_volume(dd, history->dd) &&
                 history->step >= (jfcb->temporary ? flow->unread_step : flow->opaque_step) + 1 &&
                 may_both_run(flow, history->step, step);
    if (dd->siot.status == DISP_NEW) {
        bool exists = known && (history->fate == FATE_PASSED ||
                                (history->fate == FATE_EXISTS && !jfcb->temporary));
        bool twice =
            history->creating_step == step && !jfcb->volumes.count && !dd->siot.volume_of.dd;
        if ((exists || twice) && !jfcb->file_sequence)
            report_add(report, where_of(flow, dd), W_CREATED_TWICE,
                       "%s%s is created here, but step %s has it already",
                       jfcb->temporary ? "&&" : "", jfcb->dsname,
                       step_label(flow, exists ? history->step : step));
        history->creating_step = step;
    } else if (dd->siot.status == DISP_MOD) {
        history->creating_step = step;
    } else if (jfcb->temporary) {
        check_temporary(flow, dd, step, history);
    } else if (known && history->fate == FATE_DELETED && history->creating_step != step) {
        report_add(report, where_of(flow, dd), W_USED_AFTER_DELETE, "%s was deleted by step %s",
                   jfcb->dsname, step_label(flow, history->step));
        if (!history->dd->siot.normal)
            report_cure(report, "a new data set is deleted unless DISP says KEEP, CATLG or PASS");
    }
}

static void note_disposition(Flow *flow, const Dd *dd, uint32_t step)
{
    static const Fate fates[] = {
        [DISP_KEEP] = FATE_EXISTS,  [DISP_DELETE] = FATE_DELETED,  [DISP_PASS] = FATE_PASSED,
        [DISP_CATLG] = FATE_EXISTS, [DISP_UNCATLG] = FATE_UNKNOWN,
    };
    static const Fate defaults[] = {[DISP_NEW] = FATE_DELETED,
                                    [DISP_OLD] = FATE_EXISTS,
                                    [DISP_SHR] = FATE_EXISTS,
                                    [DISP_MOD] = FATE_UNKNOWN};
    History *history = history_of(flow, &dd->jfcb);
    Fate fate = dd->siot.normal ? fates[dd->siot.normal] : defaults[dd->siot.status];
    /* Of several DDs for one data set, one that only reads it does not decide. */
    if (history->step == step && !dd->siot.normal && dd->siot.status != DISP_NEW)
        return;
    *history = (History){fate, step, dd, history->creating_step};
}

/* These take the names of the data sets that they make and delete from their input. */
static bool manages_data_sets(const char *program)
{
    return choice_index(
               "IDCAMS,IEHPROGM,IEHMOVE,ADRDSSU,IKJEFT01,IKJEFT1A,IKJEFT1B,IRXJCL,BPXBATCH",
               program) == 0;
}

void check_flow(Interpreter *in)
{
    Flow flow = {.in = in};
    for (uint32_t step = 1; step <= in->steps.count; step++) {
        const DdList *dds = &in->job.steps.items[step - 1].dds;
        if (in->steps.items[step - 1].unread) {
            flow.unread_step = flow.opaque_step = step;
            continue;
        }
        for (size_t i = 0; i < dds->count; i++)
            if (dds->items[i].siot.kind == DD_DATA_SET && *dds->items[i].jfcb.dsname)
                check_use(&flow, &dds->items[i], step);
        for (size_t i = 0; i < dds->count; i++)
            if (dds->items[i].siot.kind == DD_DATA_SET && *dds->items[i].jfcb.dsname)
                note_disposition(&flow, &dds->items[i], step);
        if (manages_data_sets(sct_of(&flow, step)->program))
            flow.opaque_step = step;
    }
    map_free(&flow.histories);
}
