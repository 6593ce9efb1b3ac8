/* What the supervisor has to say: job messages, trace lines, and the report of an abend. */
#include "base/diag.h"
#include "explain/explain.h"
#include "svc/kernel.h"
#include "svc/program.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct Reporter {
    Explainer *explainer;
    VECTOR(LoadedModule) modules;
    Buffer line, summary;
};

static Reporter *reporter_of(Supervisor *sv)
{
    if (!sv->kernel->reporter) {
        sv->kernel->reporter = xcalloc(1, sizeof(Reporter));
        sv->kernel->reporter->explainer = explainer_open();
    }
    return sv->kernel->reporter;
}

void report_close(Supervisor *sv)
{
    Reporter *reporter = sv->kernel->reporter;
    if (!reporter)
        return;
    explainer_close(reporter->explainer);
    free(reporter->modules.items);
    buffer_free(&reporter->line);
    buffer_free(&reporter->summary);
    free(reporter);
}

void job_message(Supervisor *sv, const char *format, ...)
{
    Buffer text = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&text, format, values);
    va_end(values);
    step_message(sv->step, "%s", buffer_text(&text));
    buffer_free(&text);
}

void trace_line(Supervisor *sv, const char *format, ...)
{
    Buffer text = {0}, line = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&text, format, values);
    va_end(values);
    if (sv->task->parent)
        buffer_printf(&line, "[%06X] ", sv->task->tcb);
    append_printable(&line, buffer_text(&text), text.length);
    fprintf(stderr, "%s\n", buffer_text(&line));
    buffer_free(&text);
    buffer_free(&line);
}

static Scene scene_of(Supervisor *sv, const Cpu *cpu)
{
    Reporter *reporter = reporter_of(sv);
    reporter->modules.count = 0;
    for (size_t i = 0; i < sv->kernel->programs.count; i++) {
        const Program *program = sv->kernel->programs.items[i];
        const Copy *copy = program->copy;
        if (program == copy->major)
            *VECTOR_PUSH(&reporter->modules) =
                (LoadedModule){program->name, copy->address, &copy->module};
    }
    return (Scene){cpu, reporter->modules.items, reporter->modules.count, sv->page};
}

static void trace_instruction(void *context, const Cpu *cpu)
{
    Supervisor *sv = context;
    Scene scene = scene_of(sv, cpu);
    Reporter *reporter = reporter_of(sv);
    reporter->line.length = 0;
    explain_instruction(reporter->explainer, &scene, &reporter->line);
    trace_line(sv, "%s", buffer_text(&reporter->line));
}

void report_instructions(Supervisor *sv)
{
    cpu_trace(sv->cpu, trace_instruction, sv);
}

/* What the explanation is to point at: for a host routine, the BALR or LINK that called it. */
static AbendFacts locate(Supervisor *sv, const Abend *abend, Cpu *cpu)
{
    enum { BALR_LENGTH = 2 };
    AbendFacts facts = {
        .system = abend->code >> SYSTEM_CODE_SHIFT & CODE_MASK,
        .user = abend->code & CODE_MASK,
        .reason = abend->reason,
        .cause = abend->stop.reason == STOP_PROGRAM && abend->severity == ABEND_RECOVERABLE
                     ? NULL
                     : abend->cause,
        .length = abend->stop.length,
    };
    *cpu = *sv->cpu;
    memcpy(cpu->gpr, abend->at.gpr, sizeof cpu->gpr);
    memcpy(cpu->fpr, abend->at.fpr, sizeof cpu->fpr);
    cpu->psw = abend->at.psw;
    if (abend->stop.reason == STOP_HOST_CALL) {
        uint32_t back = address24(cpu->gpr[14]);
        cpu->psw.address = back == EXIT_ADDRESS ? sv->task->rb->caller.psw.address : back;
        facts.length = BALR_LENGTH;
    }
    return facts;
}

static void send_lines(Supervisor *sv, Buffer *text)
{
    char *rest = buffer_text(text);
    for (const char *line; (line = strsep(&rest, "\n")) && rest;)
        step_message(sv->step, "%s", line);
}

/* If no emulated program has run there is no place to point at, and the cause says all. */
static bool has_run_program(const Task *task)
{
    const Rb *rb = task->rb;
    return rb && (rb->older || !rb->program || !rb->program->copy->native);
}

void report_abend(Supervisor *sv, const Abend *abend)
{
    Reporter *reporter = reporter_of(sv);
    Task *task = sv->task;
    reporter->summary.length = reporter->line.length = 0;
    if (has_run_program(task)) {
        Cpu cpu;
        AbendFacts facts = locate(sv, abend, &cpu);
        Scene scene = scene_of(sv, &cpu);
        explain_summary(reporter->explainer, &scene, &facts, &reporter->summary);
        explain_abend(reporter->explainer, &scene, &facts, &reporter->line);
    } else {
        buffer_string(&reporter->summary, abend->cause);
    }
    if (task->parent)
        job_message(sv, "SUBTASK %s ENDED WITH ABEND %s: %s", task->name,
                    abend_code_name(abend->code).text, buffer_text(&reporter->summary));
    else if (step_is_supervised(sv->step))
        fputs(buffer_text(&reporter->line), stderr); /* alone, the messages go there anyway */
    send_lines(sv, &reporter->line);
}

const char *report_summary(Supervisor *sv)
{
    return buffer_text(&reporter_of(sv)->summary);
}
