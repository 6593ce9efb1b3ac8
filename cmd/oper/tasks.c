/* The notes of started tasks; starting one's supervisor; STOP and MODIFY. */
#include "tasks.h"

#include "queue/note.h"
#include "queue/spawn.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KEY_PREFIX "task."

/* In milliseconds. */
enum { ANSWER_WITHIN = 60000, STOP_PATIENCE = 1000, LOOK_EVERY = 20 };

static const char *const kinds[] = {"READER", "INITIATOR", "WRITER", "DIRECT", "JOB", NULL};

static const Field task_fields[] = {
    {1, "slot", FIELD_NUMBER, MEMBER(Task, slot)},
    {2, "owner", FIELD_NUMBER, MEMBER(Task, owner)},
    {3, "pid", FIELD_NUMBER, MEMBER(Task, pid)},
    {4, "kind", FIELD_CHOICE, MEMBER(Task, kind), .choices = kinds},
    {5, "procedure", FIELD_NAME, MEMBER(Task, procedure)},
    {6, "id", FIELD_NAME, MEMBER(Task, id)},
    {7, "classes", FIELD_NAME, MEMBER(Task, classes)},
    {8, "pause", FIELD_NAME, MEMBER(Task, pause)},
    {9, "device", FIELD_NAME, MEMBER(Task, device)},
    {10, "options", FIELD_NAME, MEMBER(Task, options)},
    {11, "niceness", FIELD_NUMBER, MEMBER(Task, niceness)},
    {12, "stopping", FIELD_FLAG, MEMBER(Task, stopping)},
    {13, "changed", FIELD_FLAG, MEMBER(Task, changed)},
};

static const Table task_table = TABLE_OF("task", Task, task_fields);

typedef struct {
    char text[sizeof KEY_PREFIX "4294967295"];
} Key;

static Key key_of(uint32_t slot)
{
    Key key;
    snprintf(key.text, sizeof key.text, KEY_PREFIX "%u", slot);
    return key;
}

TaskTitle task_title(const Task *task)
{
    TaskTitle title;
    snprintf(title.text, sizeof title.text, "%s%s%s", task->procedure, *task->id ? "." : "",
             task->id);
    return title;
}

const char *task_kind_name(TaskKind kind)
{
    return kinds[kind];
}

static bool decode_if_alive(Queue *queue, const Buffer *note, Task *task)
{
    Arena arena = {0};
    Error ignored;
    bool ok = table_decode(&task_table, task, note->data, note->length, &arena, &ignored);
    arena_free(&arena);
    return ok && queue_owner_lives(queue, task->owner);
}

typedef struct {
    Queue *queue;
    Tasks *tasks;
} Gathering;

static bool gather_task(const char *key, const Buffer *note, void *context)
{
    const Gathering *gathering = context;
    Task task;
    Error ignored;
    if (strncmp(key, KEY_PREFIX, strlen(KEY_PREFIX)) != 0)
        return true;
    if (decode_if_alive(gathering->queue, note, &task))
        *VECTOR_PUSH(gathering->tasks) = task;
    else
        queue_delete_note(gathering->queue, NOTE_OPERATOR, key, &ignored);
    return true;
}

bool tasks_list(Queue *queue, Tasks *tasks, Error *error)
{
    return queue_visit_notes(queue, NOTE_OPERATOR, gather_task, &(Gathering){queue, tasks}, error);
}

bool task_load(Queue *queue, uint32_t slot, Task *task, Error *error)
{
    Buffer note = {0};
    bool found = false;
    bool ok = queue_get_note(queue, NOTE_OPERATOR, key_of(slot).text, &note, &found, error) &&
              ((found && decode_if_alive(queue, &note, task)) ||
               error_code(error, ENOENT, "IEE341I the task has ended"));
    buffer_free(&note);
    return ok;
}

bool task_save(Queue *queue, const Task *task, Error *error)
{
    Buffer note = {0};
    table_encode(&task_table, task, &note);
    bool ok = queue_put_note(queue, NOTE_OPERATOR, key_of(task->slot).text, note.data, note.length,
                             error);
    buffer_free(&note);
    return ok;
}

bool task_forget(Queue *queue, const Task *task, Error *error)
{
    return queue_delete_note(queue, NOTE_OPERATOR, key_of(task->slot).text, error);
}

/* Waiting for a supervisor */

typedef enum { UNTIL_ACKNOWLEDGED, UNTIL_ENDED } Until;
typedef enum { TASK_FAILED, TASK_IS_BUSY, TASK_HAS_ANSWERED, TASK_HAS_ENDED } Awaited;

static Awaited await_task(Queue *queue, const Task *task, Until until, int patience, Error *error)
{
    for (int waited = 0; patience < 0 || waited <= patience;
         waited += patience < 0 ? 0 : LOOK_EVERY) {
        Task now;
        if (!task_load(queue, task->slot, &now, error))
            return error->code == ENOENT ? TASK_HAS_ENDED : TASK_FAILED;
        if (task->pid && now.owner != task->owner)
            return TASK_HAS_ENDED;
        if (until == UNTIL_ACKNOWLEDGED && !now.changed)
            return TASK_HAS_ANSWERED;
        poll(NULL, 0, LOOK_EVERY);
    }
    return TASK_IS_BUSY;
}

/* Until the supervisor takes the note over, it lives as long as this process does. */
static bool enrol(Queue *queue, Task *task, Error *error)
{
    Tasks tasks = {0};
    bool ok = tasks_list(queue, &tasks, error);
    task->slot = 1;
    for (size_t i = 0; i < tasks.count; i++)
        task->slot = MAX(task->slot, tasks.items[i].slot + 1);
    free(tasks.items);
    task->owner = queue_own_token(queue);
    task->changed = true;
    return ok && task_save(queue, task, error);
}

bool task_start(Console *console, Task *task, Error *error)
{
    Queue *queue = console->queue;
    if (!queue_begin(queue, error) || !queue_end(queue, enrol(queue, task, error), error))
        return false;
    char *program = xprintf("%s/bin/oper", tool_home());
    char *slot = xprintf("--supervise=%u", task->slot);
    bool ok =
        run_quietly((const char *[]){program, "--system", console->system, slot, NULL}, error);
    Awaited result =
        ok ? await_task(queue, task, UNTIL_ACKNOWLEDGED, ANSWER_WITHIN, error) : TASK_FAILED;
    free(program);
    free(slot);
    if (result == TASK_IS_BUSY)
        return error_set(error, "%s has not started; see the log", task_title(task).text);
    if (result != TASK_FAILED)
        console_say(console, "%s STARTED%s%s", task_title(task).text, *task->device ? " ON " : "",
                    task->device);
    return result != TASK_FAILED;
}

/* Under the lock, so that the supervisor cannot end and leave its process id to another. */
static bool tell_supervisor(Queue *queue, const Task *wanted, Error *error)
{
    Task task;
    if (!task_load(queue, wanted->slot, &task, error))
        return false;
    if (task.owner != wanted->owner || !task.pid)
        return error_code(error, ENOENT, "IEE341I %s is not active", task_title(wanted).text);
    bool stopping = task.stopping || wanted->stopping;
    task = *wanted;
    task.stopping = stopping;
    task.changed = true;
    return task_save(queue, &task, error) &&
           (kill((pid_t)task.pid, SIGHUP) == 0 ||
            error_errno(error, "cannot signal %s", task_title(&task).text));
}

static Awaited change_task(Queue *queue, const Task *task, Error *error)
{
    if (!queue_begin(queue, error) || !queue_end(queue, tell_supervisor(queue, task, error), error))
        return error->code == ENOENT ? TASK_HAS_ENDED : TASK_FAILED;
    return await_task(queue, task, UNTIL_ACKNOWLEDGED, ANSWER_WITHIN, error);
}

bool task_stop(Console *console, const Task *task, int patience, Error *error)
{
    Task stopping = *task;
    stopping.stopping = true;
    Awaited result = change_task(console->queue, &stopping, error);
    if (result == TASK_HAS_ANSWERED)
        result = await_task(console->queue, task, UNTIL_ENDED, patience, error);
    if (result != TASK_FAILED && patience != 0)
        console_say(console, "%s %s", task_title(task).text,
                    result == TASK_HAS_ENDED ? "STOPPED" : "WILL STOP AFTER THE WORK IN HAND");
    return result != TASK_FAILED;
}

/* The commands */

/* Those that are not stopping, and that the word names: by procedure, identifier or both. */
static bool find_tasks(Console *console, const char *word, Tasks *tasks, Error *error)
{
    if (!tasks_list(console->queue, tasks, error))
        return false;
    size_t kept = 0;
    for (const Task *task = tasks->items; task < tasks->items + tasks->count; task++)
        if (!task->stopping && *word &&
            (strcmp(word, task->id) == 0 || strcmp(word, task->procedure) == 0 ||
             strcmp(word, task_title(task).text) == 0))
            tasks->items[kept++] = *task;
    tasks->count = kept;
    return kept > 0 || error_code(error, ENOENT, "IEE341I %s is not active", *word ? word : "''");
}

/* Tasks of one name are a group, of which each STOP removes one. */
bool obey_stop(Console *console, const Command *command, Error *error)
{
    const char *word = command_positional(command, 0);
    if (is_among(word, "JOBNAMES|STATUS|DSNAME|SPACE|SESS"))
        return obey_stopmn(console, command, error);
    Tasks tasks = {0};
    bool ok = command_allows(command, 1, "", error) && find_tasks(console, word, &tasks, error);
    const Task *task = ok ? &tasks.items[tasks.count - 1] : NULL;
    if (ok && task->kind == TASK_JOB)
        ok = error_set(error, "%s is a job: give CANCEL %s", task_title(task).text, task->device);
    ok = ok && task_stop(console, task, STOP_PATIENCE, error);
    free(tasks.items);
    return ok;
}

static bool modify_task(Console *console, Task *task, const char *classes, const char *pause,
                        Error *error)
{
    bool writes = task->kind == TASK_WRITER || task->kind == TASK_DIRECT;
    if (!writes && (pause || task->kind != TASK_INITIATOR))
        return error_set(error, "IEE342I %s cannot be modified so", task_title(task).text);
    if (classes && !parse_classes(classes, task->classes, error))
        return false;
    if (pause)
        copy_string(task->pause, sizeof task->pause, strcmp(pause, "NO") == 0 ? "" : pause);
    if (change_task(console->queue, task, error) == TASK_FAILED)
        return false;
    console_say(console, "%s MODIFIED", task_title(task).text);
    return true;
}

bool obey_modify(Console *console, const Command *command, Error *error)
{
    const char *classes = command_keyword(command, "CLASS");
    const char *pause = command_keyword(command, "PAUSE");
    if (!command_allows(command, 1, "CLASS|PAUSE", error))
        return false;
    if ((!classes && !pause) || (pause && !is_among(pause, "FORMS|DATASET|NO")))
        return error_set(error, "IEE311I MODIFY needs CLASS=, or PAUSE=FORMS, DATASET or NO");
    Tasks tasks = {0};
    bool ok = find_tasks(console, command_positional(command, 0), &tasks, error);
    for (size_t i = 0; ok && i < tasks.count; i++)
        ok = modify_task(console, &tasks.items[i], classes, pause, error);
    free(tasks.items);
    return ok;
}
