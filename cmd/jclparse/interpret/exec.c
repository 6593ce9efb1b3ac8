/* The EXEC statement of a step that runs a program. */
#include "interpret/interpret.h"

#include "convert/procedure.h"
#include "interpret/reference.h"
#include "interpret/step_keyword.h"

enum { IS_PARM = 1, IS_PROGRAM = 2, DEFAULT_DISPATCHING_LOW = 11 };

#define SCT(member) MEMBER(Sct, member)

static bool take_program(Interpreter *in, const Param *param, void *target)
{
    Sct *sct = target;
    if (*param->value != '*')
        return take_name(in, param, target);
    const Dd *dd = reference_dd(in, param, &sct->program_dd);
    if (dd)
        memcpy(sct->program, dd->jfcb.member, sizeof sct->program);
    return dd != NULL;
}

static bool is_one_string(const char *value)
{
    const char *at = value + 1;
    for (; *at && (*at != '\'' || at[1] == '\''); at++)
        at += *at == '\'';
    return *at && !at[1];
}

static bool take_parm(Interpreter *in, const Param *param, void *target)
{
    if (*param->value == '\'' && !is_one_string(param->value))
        return report_add(&in->report, at_value(param), E_APOSTROPHE,
                          "an apostrophe inside a string is written twice");
    const char *parm = param_program_text(param, in->arena);
    size_t columns = count_columns(parm, strlen(parm));
    if (columns > JOB_MOST_PARM) {
        report_add(&in->report, at_value(param), E_TOO_LONG,
                   "it has %zu characters, and may have %d", columns, JOB_MOST_PARM);
        report_cure(&in->report, "PARMDD= takes a longer one from a data set");
        return false;
    }
    ((Sct *)target)->parm = parm;
    return true;
}

static bool take_cond(Interpreter *in, const Param *param, void *target)
{
    Sct *sct = target;
    return cond_parse(in, param, &sct->cond, &sct->after_abend);
}

typedef struct {
    uint32_t high, low;
} Dispatching;

static bool take_dispatching(Interpreter *in, const Param *param, void *target)
{
    static const Keyword parts[] = {
        {"the first value", NUMBER(0, 15), MEMBER(Dispatching, high)},
        {"the second value", NUMBER(0, 15), MEMBER(Dispatching, low)},
        {0},
    };
    Dispatching priority = {.low = DEFAULT_DISPATCHING_LOW};
    if (!param_take_as(in, param, &(Keyword){"DPRTY", PARTS(parts, NULL)}, &priority))
        return false;
    ((Sct *)target)->dispatching = 16 * priority.high + priority.low;
    return true;
}

static const Keyword acting[] = {
    {"PGM", .take = take_program, SCT(program), .kind = IS_PROGRAM, .excludes = IS_PROGRAM},
    {"PARM", .take = take_parm, .kind = IS_PARM, .excludes = IS_PARM},
    {"COND", .take = take_cond},
    {"REGION", .take = take_region, SCT(region)},
    {"TIME", .take = take_time, SCT(time_limit)},
    {"PARMDD", NAME, SCT(parm_dd), .kind = IS_PARM, .excludes = IS_PARM},
    {"ACCT", .take = take_account, SCT(account)},
    {"ADDRSPC", CHOICE(false, "VIRT|REAL"), SCT(real_storage)},
    {"DPRTY", .take = take_dispatching},
    {"RD", RESTART_DEFINITION, SCT(restart)},
    {"PROC", ANY, .kind = IS_PROGRAM, .excludes = IS_PROGRAM},
    {0},
};

static const Keyword answer_row[] = {{"ROLL", YES_OR_NO}};

static const Keyword recorded[] = {
    {"DYNAMNBR", NUMBER(0, JOB_MOST_DDS)},
    {"PERFORM", NUMBER(0, 999)},
    {"ROLL", EACH(2, answer_row)},
    {"CCSID", NUMBER(1, 65535)},
    {"MEMLIMIT", TEXT(7)},
    {"REGIONX", ANY},
    {"RLSTMOUT", NUMBER(0, 9999)},
    {"TVSMSG", FLAG("COMMIT,BACKOUT,ALL")},
    {"TVSAMCOM", ANY},
    {"ABDISPCC", ANY},
    {0},
};

static const KeywordSet exec_keywords = {acting, recorded, NULL};

bool exec_has_keyword(const char *keyword)
{
    bool is_recorded;
    return keyword_find(&exec_keywords, keyword, &is_recorded) != NULL;
}

void exec_guess_keyword(Guess *guess)
{
    keyword_guess(&exec_keywords, guess);
}

static Sct default_step(const Interpreter *in, const FlatStatement *exec)
{
    const ReaderDefaults *defaults = &in->settings->defaults;
    Sct sct = {
        .clause = in->clause,
        .region = (uint32_t)(defaults->region / 1024),
        .time_limit = seconds_of_minutes(defaults->minutes),
        .origin = origin_of(exec->statement),
    };
    copy_string(sct.name, sizeof sct.name, exec->name);
    if (in->frame->call)
        copy_string(sct.procedure, sizeof sct.procedure, in->frame->call->procedure);
    for (const Frame *frame = in->frame; frame->call; frame = frame->caller)
        copy_string(sct.caller, sizeof sct.caller, frame->call->exec->name);
    return sct;
}

static void check_unique(Interpreter *in, const FlatStatement *exec)
{
    bool wanted = in->report.warnings & WARNING_BIT(W_DUPLICATE_NAME);
    for (size_t i = 0; wanted && *exec->name && i < in->steps.count; i++)
        if (same(in->job.steps.items[i].sct.name, exec->name) &&
            in->steps.items[i].frame == in->frame->serial)
            report_add(&in->report, at_name(exec->statement), W_DUPLICATE_NAME,
                       "an earlier step is named %s, and any reference to the name means that one",
                       exec->name);
}

static void add_step(Interpreter *in, const FlatStatement *exec, const Sct *sct, bool unread)
{
    interpret_end_step(in);
    if (in->steps.count == JOB_MOST_STEPS) {
        interpreter_stop(in, at_name(exec->statement), E_TOO_MANY_STEPS, "a job may have %d steps",
                         JOB_MOST_STEPS);
        return;
    }
    if (in->loose_dd)
        report_add(&in->report, at_name(in->loose_dd), E_MISPLACED_DD,
                   "no EXEC statement has come yet");
    const Frame *frame = in->frame;
    LIST_PUSH(in->arena, &in->job.steps)->sct = *sct;
    *LIST_PUSH(in->arena, &in->steps) = (StepNote){
        .statement = exec->statement,
        .frame = frame->serial,
        .calling_frame = frame->call ? frame->caller->serial : 0,
        .call = frame->call ? frame->call->exec->name : NULL,
        .unread = unread,
    };
}

static bool check_first(Interpreter *in, const FlatStatement *exec)
{
    const Statement *statement = exec->statement;
    const Param *first = exec->params.items;
    if (statement->broken)
        return false;
    if (!exec->params.count)
        return report_add(&in->report, at_name(statement), E_NO_PROCEDURE,
                          "EXEC names neither a program nor a procedure");
    if (same(first->keyword, "PGM") && *first->value)
        return true;
    if (same(first->keyword, "PGM"))
        return report_add(&in->report, at_value(first), E_FORMAT, "no program is named");
    if (!exec_has_keyword(first->keyword))
        return true; /* and so it will be found to be misspelt */
    return report_add(&in->report, at_offset(statement, 0), E_FORMAT,
                      "PGM= or the name of a procedure must come first");
}

void interpret_exec(Interpreter *in, FlatStatement *exec)
{
    Sct sct = default_step(in, exec);
    exec->params = check_first(in, exec) ? params_identify(in, &exec->params, 0, &exec_keywords)
                                         : (ParamList){0};
    params_take(in, &exec->params, &sct, &sct.recorded);
    /* What the JOB statement says of these holds for every step. */
    if (in->has_job_region)
        sct.region = in->job_region;
    if (in->job.jct.restart)
        sct.restart = in->job.jct.restart;
    check_unique(in, exec);
    /* A broken statement may have been the call of a procedure, with overrides to follow. */
    in->incomplete |= exec->statement->broken && !strcasestr(exec->statement->written, "PGM=");
    add_step(in, exec, &sct, false);
    exec->number = (uint32_t)in->steps.count;
    flat_record(in, exec);
}

void interpret_unread_call(Interpreter *in, const FlatStatement *exec, const ParamList *keywords)
{
    for (size_t i = 0; i < keywords->count; i++) {
        Param param = keywords->items[i];
        Sct unused = {0};
        param.step = NULL;
        if (keyword_identify(in, &param, &exec_keywords))
            params_take(in, &(ParamList){&param, 1, 1}, &unused, &unused.recorded);
    }
    Sct sct = default_step(in, exec);
    *sct.name = '\0';
    add_step(in, exec, &sct, true);
}
