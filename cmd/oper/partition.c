/*
 * DEFINE. A partition is a place for one initiator: it gives that its classes, caps the region of
 * its steps, and with its number lowers their priority on the host. Each is a note, "partition.N".
 */
#include "tasks.h"

#include "base/bytes.h"
#include "base/number.h"
#include "queue/note.h"

#include <stdlib.h>

enum { SIZE_AT = 0, CLASSES_AT = 4, SIZE_UNIT = 64, LARGEST_SIZE = 16 * 1024 }; /* sizes in K */

bool partition_number(const char *name, unsigned *number)
{
    uint64_t value = 0;
    bool ok = *name == 'P' && parse_number(name + 1, PARTITIONS - 1, &value);
    *number = (unsigned)value;
    return ok;
}

bool partition_load(Queue *queue, unsigned number, Partition *partition, Error *error)
{
    char *key = xprintf("partition.%u", number);
    Buffer note = {0};
    bool found = false;
    bool ok = queue_get_note(queue, NOTE_OPERATOR, key, &note, &found, error);
    *partition = (Partition){0};
    if (note.length > CLASSES_AT) {
        partition->size = get32(note.data + SIZE_AT);
        copy_string(partition->classes, sizeof partition->classes, buffer_text(&note) + CLASSES_AT);
    }
    buffer_free(&note);
    free(key);
    return ok;
}

static bool partition_save(Queue *queue, unsigned number, const Partition *partition, Error *error)
{
    char *key = xprintf("partition.%u", number);
    Buffer note = {0};
    put32(buffer_fill(&note, 0, CLASSES_AT), partition->size);
    buffer_string(&note, partition->classes);
    bool ok = *partition->classes
                  ? queue_put_note(queue, NOTE_OPERATOR, key, note.data, note.length, error)
                  : queue_delete_note(queue, NOTE_OPERATOR, key, error);
    buffer_free(&note);
    free(key);
    return ok;
}

/* "ABC,512K", in either order or as "C-ABC,S-512K", changes what it gives. "0" is no partition. */
static bool parse_definition(const char *text, Partition *partition, Error *error)
{
    if (strcmp(text, "0") == 0) {
        *partition = (Partition){0};
        return true;
    }
    char *list = xstrdup(text);
    bool ok = true;
    for (char *rest = list; ok && rest;) {
        const char *item = strsep(&rest, ",");
        item += *item && item[1] == '-' ? 2 : 0;
        uint64_t bytes = 0;
        if (*item < '0' || *item > '9' || !strpbrk(item, "KM"))
            ok = parse_classes(item, partition->classes, error);
        else if (parse_size(item, (uint64_t)LARGEST_SIZE * 1024, &bytes) && bytes > 0)
            partition->size = (uint32_t)((bytes / 1024 + SIZE_UNIT - 1) / SIZE_UNIT * SIZE_UNIT);
        else
            ok = error_set(error, "IEE308I a partition's size is at most 16M, not %s", item);
    }
    free(list);
    return ok && (*partition->classes || error_set(error, "IEE311I a partition needs classes"));
}

static bool define_all(Queue *queue, const Command *command, Error *error)
{
    for (size_t i = 0; i < command->operands.count; i++) {
        const CommandOperand *operand = &command->operands.items[i];
        unsigned number = 0;
        Partition partition;
        if (!*operand->keyword && is_among(operand->value, "END|LIST"))
            continue;
        if (!partition_number(operand->keyword, &number))
            return error_set(error,
                             "IEE309I DEFINE takes P0= to P%d=, LIST or PARM=", PARTITIONS - 1);
        if (!partition_load(queue, number, &partition, error) ||
            !parse_definition(operand->value, &partition, error) ||
            !partition_save(queue, number, &partition, error))
            return false;
    }
    return true;
}

/* As on VS1, the operator starts them again. */
static bool drain_changed(Console *console, const Command *command, Error *error)
{
    Tasks tasks = {0};
    bool ok = tasks_list(console->queue, &tasks, error);
    for (const Task *task = tasks.items; ok && task < tasks.items + tasks.count; task++) {
        if (task->kind != TASK_INITIATOR || !*task->id || !command_keyword(command, task->id))
            continue;
        ok = task_stop(console, task, 0, error);
        console_say(console, "%s IS DRAINING; START IT AGAIN", task_title(task).text);
    }
    free(tasks.items);
    return ok;
}

static bool list_partitions(Console *console, Error *error)
{
    size_t before = console->response.length;
    for (unsigned number = 0; number < PARTITIONS; number++) {
        Partition partition;
        if (!partition_load(console->queue, number, &partition, error))
            return false;
        if (*partition.classes)
            console_say(console, "IEE804I P%u=(%s,%uK)", number, partition.classes,
                        partition.size ? partition.size : LARGEST_SIZE);
    }
    if (console->response.length == before)
        console_say(console, "NO PARTITION IS DEFINED");
    return true;
}

bool obey_define(Console *console, const Command *command, Error *error)
{
    const char *member = command_keyword(command, "PARM");
    if (member)
        return command_allows(command, 0, "PARM", error) &&
               obey_member(console, member, "DEFINE ", error);
    bool changes = false;
    for (size_t i = 0; i < command->operands.count; i++)
        changes |= *command->operands.items[i].keyword != '\0';
    if (!queue_begin(console->queue, error) ||
        !queue_end(console->queue, define_all(console->queue, command, error), error) ||
        !drain_changed(console, command, error))
        return false;
    if (changes)
        console_say(console, "IEE805I DEFINITION COMPLETED");
    return changes || strcmp(command_positional(command, 0), "END") == 0 ||
           list_partitions(console, error);
}
