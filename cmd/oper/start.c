/*
 * START. A procedure whose program is one of the system's becomes a started task, and its PARM has
 * the form that the manuals give, then perhaps a blank and options for the tool. Any other is run
 * as a job, at once.
 */
#include "procedure.h"
#include "tasks.h"

#include "base/file.h"
#include "data/name.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_NICENESS = 19 };

static bool add_options(Task *task, const char *options, Error *error)
{
    size_t used = strlen(task->options);
    char *more = xprintf("%s%s", used && *options ? " " : "", options);
    bool fits = copy_string(task->options + used, sizeof task->options - used, more);
    free(more);
    return fits || error_set(error, "the options are too long");
}

/* 'bppttttsscccrl' and perhaps 'aaaaefh'. */
static bool read_reader_parm(Console *console, Task *task, const char *parm, Error *error)
{
    enum { SHORT_FORM = 14, LONG_FORM = 21, PRIORITY = 1, MINUTES = 3, COMMANDS = 12, BLP = 13 };
    enum { AUTHORITY = 14, STATEMENTS = 18, MESSAGES = 19, MESSAGE_CLASS = 20 };
    static const char *const dispositions[] = {"RUN", "SHOW", "ASK", "IGNORE"};
    (void)console;
    size_t length = strlen(parm);
    if (length == 0)
        return true;
    if ((length != SHORT_FORM && length != LONG_FORM) || strspn(parm, "0123456789") < SHORT_FORM ||
        parm[COMMANDS] > '3')
        return error_set(error, "a reader's PARM is 'bppttttsscccrl[aaaaefh]', not '%s'", parm);
    Buffer options = {0};
    buffer_printf(&options, "--set=NEEDPGMR=%s --set=NEEDACCT=%s --set=PRTY=%.2s",
                  *parm & 1 ? "YES" : "NO", *parm & 2 ? "YES" : "NO", parm + PRIORITY);
    buffer_printf(&options, " --set=TIME=%.4s --set=COMMANDS=%s --set=BLP=%s", parm + MINUTES,
                  dispositions[parm[COMMANDS] - '0'], parm[BLP] == '0' ? "NO" : "YES");
    if (length == LONG_FORM) {
        unsigned long groups = strtoul((const char[]){parm[AUTHORITY], '\0'}, NULL, 16);
        buffer_printf(&options, " --set=AUTH=(INFO%s%s%s) --set=MSGLEVEL=(%c,%c) --set=MSGCLASS=%c",
                      groups & 8 ? ",SYS" : "", groups & 4 ? ",IO" : "", groups & 2 ? ",CONS" : "",
                      parm[STATEMENTS], parm[MESSAGES], parm[MESSAGE_CLASS]);
    }
    bool ok = add_options(task, buffer_text(&options), error);
    buffer_free(&options);
    return ok;
}

/* 'A(n),B,LIMIT=k', or simply 'AB'. */
static bool read_initiator_parm(Console *console, Task *task, const char *parm, Error *error)
{
    const char *limit = strstr(parm, "LIMIT=");
    Buffer classes = {0};
    for (const char *at = parm; *at && at != limit; at++) {
        if (*at == '(' && strchr(at, ')'))
            at = strchr(at, ')');
        else
            buffer_byte(&classes, (uint8_t)*at);
    }
    if (limit || strchr(parm, '('))
        say_no_effect(console, "A DISPATCHING PRIORITY", "THE HOST DISPATCHES; SEE DEFINE");
    bool ok = parse_classes(buffer_text(&classes), task->classes, error);
    buffer_free(&classes);
    return ok;
}

/* 'cxxxxxxxx,separator,pages,TR,lines,checkpoint,trailers', where c is P or C. */
static bool read_writer_parm(Console *console, Task *task, const char *parm, Error *error)
{
    enum { CLASSES, SEPARATOR, PAGES, TRANSLATE, LINES, CHECKPOINT, TRAILERS, FIELDS };
    (void)console;
    const char *fields[FIELDS];
    char *copy = xstrdup(parm);
    char *rest = copy;
    for (size_t i = 0; i < FIELDS; i++)
        fields[i] = rest ? strsep(&rest, ",") : "";
    Buffer options = {0};
    if (*fields[SEPARATOR])
        buffer_printf(&options, "--separator=%s ", *fields[PAGES] ? fields[PAGES] : "3");
    if (*fields[SEPARATOR] && *fields[TRAILERS])
        buffer_printf(&options, "--trailer=%s ", fields[TRAILERS]);
    if (*fields[LINES])
        buffer_printf(&options, "--page-lines=%s", fields[LINES]);
    bool ok = (!*parm || *parm == 'P' || *parm == 'C' ||
               error_set(error, "a writer's PARM begins with P or C, and then its classes")) &&
              parse_classes(fields[CLASSES] + (*parm != '\0'), task->classes, error) &&
              add_options(task, buffer_text(&options), error);
    buffer_free(&options);
    free(copy);
    return ok;
}

typedef struct {
    const char *programs;
    TaskKind kind;
    bool (*read_parm)(Console *console, Task *task, const char *parm, Error *error);
} SystemProgram;

static const SystemProgram system_programs[] = {
    {"IEFIRC|IEFVMA", TASK_READER, read_reader_parm},
    {"IEFIIC|IEFSD060", TASK_INITIATOR, read_initiator_parm},
    {"IEFOSC01|IEFSD080", TASK_WRITER, read_writer_parm},
    {"IEFDSO", TASK_DIRECT, read_writer_parm},
};

/* A unit address stands for a directory, or for direct output a file, under the system's own. */
static bool set_device(const Console *console, Task *task, const char *path, const char *unit,
                       Error *error)
{
    if (!*path && !*unit)
        return error_set(error, "IEE311I %s needs a device", task->procedure);
    if (!*path && strlen(unit) >= JOB_NAME_SIZE)
        return error_set(error, "IEE313I %s is neither a unit nor a path", unit);
    char name[ESCAPED_NAME_SIZE];
    name_escape(name, *path ? "" : unit);
    char *devices = xprintf("%s/devices", console->system);
    char *whole = *path ? path_absolute(NULL, path) : path_absolute(devices, name);
    const char *directory = task->kind == TASK_DIRECT ? devices : whole;
    bool ok = (copy_string(task->device, sizeof task->device, whole) ||
               error_set(error, "the path is too long")) &&
              (*path ? task->kind != TASK_READER || access(whole, R_OK) == 0 ||
                           error_errno(error, "cannot read %s", whole)
                     : make_directories(directory, ACCESSPERMS, error));
    if (!*task->id && !*path)
        copy_string(task->id, sizeof task->id, unit);
    free(whole);
    free(devices);
    return ok;
}

static bool choose_device(const Console *console, const Command *command, const ProcedureStep *step,
                          Task *task, Error *error)
{
    const char *path = command_keyword(command, "PATH");
    const char *unit = command_keyword(command, "UNIT");
    const char *device = command_positional(command, 1);
    if (*device && (strchr(device, '/') || *command->operands.items[1].written == '\''))
        path = device;
    else if (*device)
        unit = device;
    if (task->kind == TASK_INITIATOR)
        return !(path || unit) ||
               error_set(error, "an initiator has no device; its classes come third");
    if (path || unit)
        return set_device(console, task, path ? path : "", unit ? unit : "", error);
    /* A reader on a port, or a writer through a command, needs none. */
    return strstr(task->options, "--listen") || strstr(task->options, "--command") ||
           set_device(console, task, step->path, step->unit, error);
}

static bool start_in_partition(Console *console, Task task, unsigned number, bool *defined,
                               Error *error)
{
    Partition partition;
    if (!partition_load(console->queue, number, &partition, error))
        return false;
    *defined |= *partition.classes != '\0';
    if (!*partition.classes)
        return true;
    char *id = xprintf("P%u", number);
    char *size = xprintf("--partition-size=%uK", partition.size);
    copy_string(task.id, sizeof task.id, id);
    copy_string(task.classes, sizeof task.classes, partition.classes);
    task.niceness = MIN(number, MOST_NICENESS);
    Tasks tasks = {0};
    bool ok = tasks_list(console->queue, &tasks, error);
    bool in_use = false;
    for (const Task *at = tasks.items; at < tasks.items + tasks.count; at++)
        in_use |= at->kind == TASK_INITIATOR && !at->stopping && strcmp(at->id, id) == 0;
    if (in_use)
        console_say(console, "%s HAS AN INITIATOR ALREADY", id);
    else
        ok = ok && (!partition.size || add_options(&task, size, error)) &&
             task_start(console, &task, error);
    free(tasks.items);
    free(id);
    free(size);
    return ok;
}

static bool start_initiator(Console *console, Task *task, Error *error)
{
    unsigned only = 0;
    bool all = strcmp(task->id, "ALL") == 0;
    bool one = partition_number(task->id, &only);
    bool defined = false;
    for (unsigned number = 0; number < PARTITIONS; number++)
        if ((all || (one && number == only)) &&
            !start_in_partition(console, *task, number, &defined, error))
            return false;
    if (all && !defined)
        return error_set(error, "no partition is defined; see DEFINE");
    return defined || task_start(console, task, error);
}

static bool start_system_task(Console *console, const Command *command, const ProcedureStep *step,
                              const SystemProgram *program, Task *task, Error *error)
{
    task->kind = program->kind;
    size_t length = *step->parm == '-' ? 0 : strcspn(step->parm, " ");
    const char *given = command_positional(command, 3);
    bool gives_classes = *given && task->kind >= TASK_WRITER;
    char *parm = *given && !gives_classes ? xstrdup(given) : xstrndup(step->parm, length);
    bool ok = program->read_parm(console, task, parm, error) &&
              (!gives_classes || parse_classes(given, task->classes, error)) &&
              add_options(task, step->parm + length + (step->parm[length] == ' '), error) &&
              choose_device(console, command, step, task, error);
    free(parm);
    return ok &&
           (task->kind == TASK_INITIATOR ? start_initiator : task_start)(console, task, error);
}

static bool start_job(Console *console, const Command *command, const Buffer *jcl, Task *task,
                      Error *error)
{
    JobNumber number = 0;
    if (*command_positional(command, 1) || *command_positional(command, 3) ||
        command_keyword(command, "PATH") || command_keyword(command, "UNIT"))
        return error_set(error, "%s is run as a job, and takes only symbols and EXEC keywords",
                         task->procedure);
    if (!procedure_submit(console, jcl, &number, error))
        return false;
    task->kind = TASK_JOB;
    job_id_text(number, task->device);
    return task_start(console, task, error);
}

static bool name_task(const char *word, Task *task, Error *error)
{
    char *procedure = xstrdup(word);
    char *id = procedure + strcspn(procedure, ".");
    if (*id)
        *id++ = '\0';
    bool ok = (*procedure || error_set(error, "IEE311I START needs a procedure")) &&
              member_check(procedure, error) &&
              ((copy_string(task->id, sizeof task->id, id) && !strchr(id, '.')) ||
               error_set(error, "IEE308I an identifier has at most 8 characters"));
    copy_string(task->procedure, sizeof task->procedure, procedure);
    free(procedure);
    return ok;
}

bool obey_start(Console *console, const Command *command, Error *error)
{
    Task task = {0};
    if (!name_task(command_positional(command, 0), &task, error))
        return false;
    if (*command_positional(command, 2) || *command_positional(command, 4))
        return error_set(
            error, "IEE309I START takes procedure,device,,parm: there are no volumes to name");
    Arena arena = {0};
    Buffer jcl = {0};
    ProcedureStep step;
    procedure_job(task.procedure, command, &jcl);
    bool ok = procedure_expand(console, task.procedure, &jcl, &arena, &step, error);
    const SystemProgram *program = NULL;
    for (size_t i = 0; ok && i < COUNT_OF(system_programs); i++)
        if (is_among(step.program, system_programs[i].programs))
            program = &system_programs[i];
    ok = ok && (program ? start_system_task(console, command, &step, program, &task, error)
                        : start_job(console, command, &jcl, &task, error));
    buffer_free(&jcl);
    arena_free(&arena);
    return ok;
}
