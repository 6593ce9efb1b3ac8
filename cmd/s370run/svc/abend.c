/* Abnormal end: from the fault, through recovery, to the report and the start of the task's end. */
#include "svc/kernel.h"
#include "svc/services.h"

#include <stdarg.h>
#include <stdio.h>

CodeName abend_code_name(uint32_t code)
{
    CodeName name;
    uint32_t system = code >> SYSTEM_CODE_SHIFT & CODE_MASK;
    if (system)
        snprintf(name.text, sizeof name.text, "S%03X", system);
    else
        snprintf(name.text, sizeof name.text, "U%04u", code & CODE_MASK);
    return name;
}

/* The first abend stands. One in closing a data set after a normal end is SC03. */
static void fail_while_ending(Supervisor *sv, Abend *abend)
{
    Task *task = sv->task;
    if (task->abended) {
        job_message(sv, "%s WHILE THE TASK WAS ENDING: %s", abend_code_name(abend->code).text,
                    abend->cause);
        return;
    }
    if (abend->code != system_code(0xA03) && abend->severity != ABEND_TERMINAL) {
        Error cause;
        error_set(&cause, "%s", abend->cause);
        snprintf(abend->cause, sizeof abend->cause,
                 "%s in closing a data set that was left open: %s",
                 abend_code_name(abend->code).text, cause.text);
        abend->code = system_code(0xC03);
        abend->reason = NO_REASON;
    }
}

static void give_up(Supervisor *sv, const Abend *abend)
{
    Task *task = sv->task;
    task->abended = true;
    task->abend = *abend;
    task->completion = abend->code;
    storage_put32(ram(sv), task->tcb + TCB_CMP, abend->code);
    if (abend->inherited)
        return;
    report_abend(sv, abend);
    if (abend->code & ABEND_DUMP)
        dump_abend(sv, abend);
    Task *step_task = sv->kernel->step_task;
    bool ends_step = (abend->code & ABEND_STEP) || sv->kernel->must_complete == task;
    if (task->parent && ends_step && !step_task->ending) {
        abend_schedule(sv, step_task, address24(abend->code), ABEND_TERMINAL, "%s", abend->cause);
        step_task->pending.inherited = true;
    }
}

void abend_raise(Supervisor *sv, const Abend *raised)
{
    Task *task = sv->task;
    Abend abend = *raised;
    abend.at = context_of(sv->cpu);
    abend.stop = task->stop;
    if (abend.reason != NO_REASON)
        abend.at.gpr[15] = (uint32_t)abend.reason;
    rb_show_context(sv, task, &abend.at);

    if (sv->trace & TRACE_SVC)
        trace_line(sv, "%06X ABEND %s: %s", abend.at.psw.address, abend_code_name(abend.code).text,
                   abend.cause);
    if (task->ending)
        fail_while_ending(sv, &abend);
    else if (recovery_attempt(sv, &abend))
        task_unwind(sv);
    if (!task->abended)
        give_up(sv, &abend);
    task_quit(sv);
}

void abend(Supervisor *sv, unsigned code, int reason, const char *format, ...)
{
    /* A program cannot recover from passing its limit of output. */
    Abend raised = {.code = system_code(code),
                    .reason = reason,
                    .severity = code == 0x722 ? ABEND_TERMINAL : ABEND_RECOVERABLE};
    va_list values;
    va_start(values, format);
    vsnprintf(raised.cause, sizeof raised.cause, format, values);
    va_end(values);
    abend_raise(sv, &raised);
}

void abend_schedule(Supervisor *sv, Task *task, uint32_t code, Severity severity,
                    const char *format, ...)
{
    if (task->ended || task->abend_pending)
        return;
    task->abend_pending = true;
    task->pending = (Abend){.code = code, .reason = NO_REASON, .severity = severity};
    va_list values;
    va_start(values, format);
    vsnprintf(task->pending.cause, sizeof task->pending.cause, format, values);
    va_end(values);
    redispatch(sv);
}

/* SVC 13: R1 is the completion code. */
void svc_abend(Supervisor *sv)
{
    abend_raise(
        sv, &(Abend){.code = sv->r[1], .reason = NO_REASON, .cause = "the program issued ABEND"});
}
