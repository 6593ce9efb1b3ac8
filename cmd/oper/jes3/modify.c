/* *F and *V: changes to jobs, networks, selection and the pools of devices. */
#include "jes3/jes3.h"

#include "jobs.h"

#include "base/number.h"
#include "queue/jes3/network.h"
#include "queue/jes3/schedule.h"

/* The last operand without a keyword: what is to be done. */
static const char *action_of(const Command *command)
{
    for (size_t i = command->operands.count; i-- > 1;)
        if (!*command->operands.items[i].keyword)
            return command->operands.items[i].value;
    return "";
}

/* Has the older command do it, with one operand and perhaps a second. */
static bool obey_as(Console *console, Verb *obey, const char *verb, const char *first,
                    CommandOperand second, Error *error)
{
    CommandOperand operands[] = {{"", first, first}, second};
    size_t count = second.value ? 2 : 1;
    return obey(console, &(Command){verb, .operands = {operands, count, count}}, error);
}

static bool modify_job(Console *console, const Command *command, Error *error)
{
    const char *job = command_keyword(command, "J");
    const char *priority = command_keyword(command, "P");
    const char *action = action_of(command);
    const CommandOperand none = {0};
    if (command->operands.count == 2 && priority)
        return obey_as(console, obey_reset, "RESET", job,
                       (CommandOperand){"PRTY", priority, priority}, error);
    if (command->operands.count != 2 || !is_among(action, "H|R|C|CP"))
        return error_set(error, "*F J=job takes one of H, R, C and P=priority");
    if (*action == 'C')
        return obey_as(console, obey_cancel, "CANCEL", job, none, error);
    return *action == 'H' ? obey_as(console, obey_hold, "HOLD", job, none, error)
                          : obey_as(console, obey_release, "RELEASE", job, none, error);
}

static bool modify_network(Console *console, const Command *command, Error *error)
{
    static const char letters[] = "HRCFID";
    static const char *const done[] = {"HELD",    "RELEASED",     "CANCELED",
                                       "FLUSHED", "NHOLD RAISED", "NHOLD LOWERED"};
    const char *id = command_keyword(command, "ID");
    const char *job = command_keyword(command, "J");
    const char *action = action_of(command);
    if (!id || !is_among(action, "H|R|C|F|I|D") || command->operands.count != (job ? 4U : 3U))
        return error_set(error, "the form is *F N,ID=network[,J=job],H|R|C|F|I|D");
    /* A member is known by its name, but the operator may have only its number. */
    JobEntry entry;
    JobNumber number;
    Error unused;
    if (job && job_line_parse(job, &number, &unused) &&
        queue_find(console->queue, number, &entry, &unused) &&
        (*job != 'J' || strncmp(job, "JOB", strlen("JOB")) == 0))
        job = entry.name;
    NetworkChange change = (NetworkChange)(strchr(letters, *action) - letters);
    if (!network_change(console->queue, id, job, change, error))
        return false;
    console_say(console, "NETWORK %s%s%s %s", id, job ? " JOB " : "", job ? job : "", done[change]);
    return true;
}

static void switch_item(Controls *controls, const char *item, bool off, Arena *arena)
{
    size_t kept = 0;
    for (size_t i = 0; i < controls->disabled.count; i++)
        if (strcmp(controls->disabled.items[i], item) != 0)
            controls->disabled.items[kept++] = controls->disabled.items[i];
    controls->disabled.count = kept;
    if (off)
        *LIST_PUSH(arena, &controls->disabled) = item;
}

typedef bool ControlChange(Console *console, const Command *command, const Policy *policy,
                           Controls *controls, Arena *arena, Error *error);

/* The main's name may come first. There is one set of limits, so it is passed over. */
static bool change_selection(Console *console, const Command *command, const Policy *policy,
                             Controls *controls, Arena *arena, Error *error)
{
    size_t at = command->operands.count > 4 || (command->operands.count == 4 &&
                                                is_among(command_positional(command, 2), "S"))
                    ? 2
                    : 1;
    const char *kind = command_positional(command, at);
    const char *name = command_positional(command, at + 1);
    const char *state = command_positional(command, at + 2);
    if (strcmp(kind, "S") == 0 && !*state) {
        if (!policy_mode(policy, name))
            return error_set(error, "JES3INIT has no selection mode %s", name);
        copy_string(controls->mode, sizeof controls->mode, name);
        console_say(console, "SELECTION MODE %s IS IN FORCE", name);
        return true;
    }
    if (!is_among(kind, "C|G") || !is_among(state, "ON|OFF"))
        return error_set(error, "the form is *F G[,main],S,mode or *F G[,main],C|G,name,ON|OFF");
    bool is_class = *kind == 'C';
    if (is_class ? !policy_class(policy, name) && strlen(name) != 1 : !policy_group(policy, name))
        return error_set(error, "JES3INIT has no %s %s", is_class ? "class" : "group", name);
    const char *item = arena_printf(arena, "%s %s", is_class ? "CLASS" : "GROUP", name);
    switch_item(controls, item, strcmp(state, "OFF") == 0, arena);
    console_say(console, "%s IS %s", item, state);
    return true;
}

/* Devices that are in use go offline as their jobs are done with them. */
static bool change_pool(Console *console, const Command *command, const Policy *policy,
                        Controls *controls, Arena *arena, Error *error)
{
    const DevicePool *pool = policy_pool(policy, command_positional(command, 0));
    const char *state = command_positional(command, 1);
    const char *given = command_keyword(command, "COUNT");
    uint64_t count = pool->count;
    if (!is_among(state, "ONLINE|ON|OFFLINE|OFF") ||
        (given && !parse_number(given, pool->count, &count)))
        return error_set(error, "the form is *V pool,ONLINE|OFFLINE[,COUNT=n], and %s has %u",
                         pool->name, pool->count);
    uint64_t offline = 0;
    size_t kept = 0;
    for (size_t i = 0; i < controls->offline.count; i++) {
        if (strcmp(controls->offline.items[i].unit, pool->name) == 0)
            offline = controls->offline.items[i].count;
        else
            controls->offline.items[kept++] = controls->offline.items[i];
    }
    controls->offline.count = kept;
    offline = state[1] == 'F' ? MIN(offline + count, (uint64_t)pool->count)
                              : offline - MIN(count, offline);
    if (offline) {
        DeviceCount *item = LIST_PUSH(arena, &controls->offline);
        memcpy(item->unit, pool->name, sizeof item->unit);
        item->count = (uint32_t)offline;
    }
    console_say(console, "POOL %s HAS %u OF %u ONLINE", pool->name, pool->count - (uint32_t)offline,
                pool->count);
    return true;
}

static bool change_controls(Console *console, const Command *command, ControlChange *change,
                            Error *error)
{
    Queue *queue = console->queue;
    const Policy *policy = schedule_policy(queue, error);
    if (!policy || !queue_begin(queue, error))
        return false;
    Arena arena = {0};
    Controls controls;
    bool changed = schedule_get_controls(queue, &controls, &arena, error) &&
                   change(console, command, policy, &controls, &arena, error) &&
                   schedule_put_controls(queue, &controls, error);
    arena_free(&arena);
    return queue_end(queue, changed, error);
}

bool obey_jes3_modify(Console *console, const Command *command, Error *error)
{
    const char *noun = command->operands.count && !*command->operands.items->keyword
                           ? command->operands.items->value
                           : "";
    const char *action = action_of(command);
    if (strcmp(noun, "N") == 0)
        return modify_network(console, command, error);
    if (strcmp(noun, "U") == 0)
        return modify_output(console, command, error);
    if (strcmp(noun, "G") == 0)
        return change_controls(console, command, change_selection, error);
    if (strcmp(noun, "Q") == 0 && is_among(action, "H|R") && command->operands.count == 2)
        return obey_as(console, *action == 'H' ? obey_hold : obey_release,
                       *action == 'H' ? "HOLD" : "RELEASE", "Q", (CommandOperand){0}, error);
    if (!*noun && command_keyword(command, "J"))
        return modify_job(console, command, error);
    return error_set(error, "*F takes J=job, N, G, U, or Q with H or R");
}

/* Anything but a pool is a unit, as VARY knows them. */
bool obey_jes3_vary(Console *console, const Command *command, Error *error)
{
    const Policy *policy = schedule_policy(console->queue, error);
    if (policy && !policy_pool(policy, command_positional(command, 0)))
        return obey_vary(console, command, error);
    return policy && change_controls(console, command, change_pool, error);
}
