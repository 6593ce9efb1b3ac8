/* The JOB statement, and what can be settled only when the job has ended. */
#include "interpret/interpret.h"

#include "interpret/control.h"
#include "interpret/output_keyword.h"
#include "interpret/reference.h"
#include "interpret/step_keyword.h"

enum { MOST_PROGRAMMER = 20, POSITIONAL_COUNT = 2 };

#define JCT(member) MEMBER(Jct, member)

/* z/OS allows longer names for classes. No initiator here serves one, so it is only recorded. */
static bool take_job_class(Interpreter *in, const Param *param, void *target)
{
    if (!param->value[1] || *param->value == '(')
        return take_class(in, param, target);
    if (!name_check(&in->report, at_value(param), param->value, strlen(param->value)))
        return false;
    *LIST_PUSH(in->arena, &((Jct *)target)->recorded) = (Operand){"CLASS", param->value};
    return true;
}

static bool take_job_cond(Interpreter *in, const Param *param, void *target)
{
    return cond_parse(in, param, &((Jct *)target)->cond, NULL);
}

static bool take_job_region(Interpreter *in, const Param *param, void *target)
{
    (void)target;
    return in->has_job_region = take_region(in, param, &in->job_region);
}

static bool take_type_of_run(Interpreter *in, const Param *param, void *target)
{
    Jct *jct = target;
    if (choice_index("HOLD,JCLHOLD", param->value) < 0)
        return take_choice(in, param, target);
    return jct->held = true;
}

/* The step is looked for when there are steps. */
static bool take_restart_step(Interpreter *in, const Param *param, void *target)
{
    (void)target;
    in->restart = arena_copy(in->arena, param, sizeof *param);
    return true;
}

static bool take_checkpoint(Interpreter *in, const Param *param, void *target)
{
    ((Jct *)target)->restart_checkpoint = param_text(param, in->arena);
    return take_text(in, param, target);
}

static bool take_programmer(Interpreter *in, const Param *param, void *target)
{
    ((Jct *)target)->programmer = param_text(param, in->arena);
    return take_text(in, param, target);
}

static const Keyword level_parts[] = {
    {"the level for statements", NUMBER(0, 2), JCT(statement_level)},
    {"the level for messages", NUMBER(0, 1), JCT(allocation_messages)},
    {0},
};
static const Keyword restart_parts[] = {
    {"step", .take = take_restart_step, .required = true},
    {"a checkpoint's name", .take = take_checkpoint, .most = 16},
    {0},
};
static const Keyword answer_row[] = {{"ROLL", YES_OR_NO}};

static const Keyword acting[] = {
    {"CLASS", .take = take_job_class, JCT(job_class)},
    {"MSGCLASS", .take = take_class, JCT(message_class)},
    {"MSGLEVEL", PARTS(level_parts, NULL)},
    {"REGION", .take = take_job_region},
    {"NOTIFY", TEXT(17), JCT(notify)},
    {"TIME", .take = take_time, JCT(time_limit)},
    {"USER", TEXT(8), JCT(user)},
    {"PASSWORD", ANY, .ampersands = true},
    {"COND", .take = take_job_cond},
    {"PRTY", NUMBER(0, 15), JCT(priority)},
    {"TYPRUN", .take = take_type_of_run, .choices = "SCAN|COPY|HOLD,JCLHOLD", .least = TYPRUN_SCAN,
     JCT(type_of_run)},
    {"RD", RESTART_DEFINITION, JCT(restart)},
    {"RESTART", PARTS(restart_parts, NULL)},
    {"GROUP", TEXT(8), JCT(group)},
    {"LINES", .take = take_output_limit, .most = 1000, JCT(jes3.main.lines)},
    {"BYTES", .take = take_output_limit, .most = 1000, JCT(jes3.main.bytes)},
    {"CARDS", .take = take_output_limit, .most = 1, JCT(jes3.main.cards)},
    {"PAGES", .take = take_output_limit, .most = 1, JCT(jes3.main.pages)},
    {0},
};

static const Keyword recorded[] = {
    {"ADDRSPC", FLAG("VIRT,REAL")},
    {"PERFORM", NUMBER(0, 999)},
    {"ROLL", EACH(2, answer_row)},
    {"CCSID", NUMBER(1, 65535)},
    {"DSENQSHR", FLAG("DISALLOW,USEJC,ALLOW")},
    {"EMAIL", TEXT(246)},
    {"GDGBIAS", FLAG("JOB,STEP")},
    {"JESLOG", ANY},
    {"JOBRC", ANY},
    {"MEMLIMIT", TEXT(7)},
    {"MPROFILE", ANY},
    {"PROFILE", ANY},
    {"REGIONX", ANY},
    {"SCHENV", TEXT(16)},
    {"SECLABEL", TEXT(8)},
    {"SYSAFF", ANY},
    {"SYSTEM", ANY},
    {"UJOBCORR", TEXT(32)},
    {0},
};

static const KeywordSet job_keywords = {acting, recorded, NULL};

static void set_defaults(Interpreter *in)
{
    const ReaderDefaults *defaults = &in->settings->defaults;
    Jct *jct = &in->job.jct;
    jct->job_class = *defaults->job_class;
    jct->message_class = *defaults->message_class;
    jct->priority = defaults->priority;
    jct->statement_level = defaults->statement_level;
    jct->allocation_messages = defaults->allocation_messages;
}

/* Even a job with a bad name is queued, for its listing, and needs one that is safe to show. */
static void take_job_name(Interpreter *in, const Statement *statement)
{
    Jct *jct = &in->job.jct;
    if (*statement->name)
        statement_check_name(in, statement, statement->name);
    else
        report_add(&in->report, at_name(statement), E_NO_JOB_NAME, NULL);
    name_from_text(jct->name, statement->name);
    if (!*jct->name)
        name_from_text(jct->name, "NONAME");
}

/* Gives how many there were. */
static size_t take_positionals(Interpreter *in, const Statement *statement)
{
    static const Keyword rules[POSITIONAL_COUNT] = {
        {"the account", .take = take_account, JCT(account)},
        {"the programmer's name", .take = take_programmer, .most = MOST_PROGRAMMER},
    };
    Jct *jct = &in->job.jct;
    size_t count = 0;
    for (; count < statement->params.count && !*statement->params.items[count].keyword; count++) {
        const Param *param = &statement->params.items[count];
        if (count < POSITIONAL_COUNT && param_check_symbols(in, param))
            param_take_as(in, param, &rules[count], jct);
        else if (count >= POSITIONAL_COUNT && *param->value)
            report_add(&in->report, at_value(param), E_TOO_MANY,
                       "only the account and the programmer's name have no keyword");
    }
    const ReaderDefaults *defaults = &in->settings->defaults;
    if (defaults->needs_account && !jct->account.count && !statement->broken)
        report_add(&in->report, at_name(statement), E_NO_ACCOUNT, "this site requires one");
    if (defaults->needs_programmer && !jct->programmer && !statement->broken)
        report_add(&in->report, at_name(statement), E_NO_PROGRAMMER, "this site requires one");
    return count;
}

void interpret_job(Interpreter *in, const Statement *statement)
{
    Jct *jct = &in->job.jct;
    in->job_statement = statement;
    in->flat.count = jct->account.count = jct->cond.count = jct->recorded.count = 0;
    set_defaults(in);
    take_job_name(in, statement);
    jct->origin = origin_of(statement);
    size_t positionals = take_positionals(in, statement);
    FlatStatement flat = {statement, statement->name, .params = statement->params};
    ParamList params = params_identify(in, &statement->params, positionals, &job_keywords);
    params_take(in, &params, jct, &jct->recorded);
    if (in->input->has_priority)
        jct->priority = in->input->priority;
    jct->has_priority = in->input->has_priority || params_find(&params, "PRTY");
    in->has_priority_card = in->input->has_priority;
    in->input->has_priority = false;
    flat_record(in, &flat);
}

static void find_restart_step(Interpreter *in)
{
    const Param *param = in->restart;
    Jct *jct = &in->job.jct;
    jct->restart_step = same(param->value, "*") ? 1
                                                : reference_step(in, at_value(param), param->value,
                                                                 strlen(param->value),
                                                                 param->value_at, in->steps.count);
    jct->steps_done = jct->restart_step ? jct->restart_step - 1 : 0;
}

static void check_parm_dds(Interpreter *in)
{
    for (size_t i = 0; i < in->steps.count && !in->incomplete; i++) {
        const JobStep *step = &in->job.steps.items[i];
        if (*step->sct.parm_dd && !job_find_dd(&step->dds, step->sct.parm_dd))
            report_add(&in->report, at_name(in->steps.items[i].statement), E_REFERBACK,
                       "PARMDD names %s, and the step has no such DD", step->sct.parm_dd);
    }
}

void interpret_end_job(Interpreter *in)
{
    Jct *jct = &in->job.jct;
    interpret_end_step(in);
    bool is_group =
        in->supplied && in->settings->checks_only && (in->loose_dd || in->set_symbols.count);
    in->incomplete |= is_group && !in->steps.count;
    if (!in->steps.count && !in->incomplete && !in->report.errors && !jct->jes3.processes.count)
        report_add(&in->report, at_name(in->job_statement), E_NO_STEPS, NULL);
    if (in->restart && in->steps.count)
        find_restart_step(in);
    check_parm_dds(in);
    control_end_job(in);
    output_apply_all(in);
    jct->held |= in->settings->holds;
    if (in->settings->job_class)
        jct->job_class = in->settings->job_class;
}
