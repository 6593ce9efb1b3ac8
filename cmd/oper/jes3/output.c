/* *I U and *F U: the output that waits for a writer. */
#include "jes3/jes3.h"

#include "jobs.h"

#include "base/number.h"

#include <stdlib.h>

static bool keep_if_it_has_output(const JobEntry *entry, void *context)
{
    if (entry->outputs)
        *VECTOR_PUSH((JobEntries *)context) = *entry;
    return true;
}

static void show_output(Console *console, const JobEntry *job, const OutputEntry *entry)
{
    const OutputNeeds *needs = &entry->needs;
    console_say(console, "%s CL=%c P=%u D=%s F=%s%s%s", job_title(job).text, needs->output_class,
                needs->priority, *needs->destination ? needs->destination : "LOCAL",
                *needs->forms ? needs->forms : "STD", needs->held ? " HELD" : "",
                entry->taken ? " BEING WRITTEN" : "");
}

bool inquire_output(Console *console, const Command *command, Error *error)
{
    const char *word = command_keyword(command, "J");
    char of_class = 0;
    if (!command_allows(command, 1, "J|CL", error) ||
        !parse_class(command_keyword(command, "CL"), &of_class, error) ||
        !queue_begin(console->queue, error))
        return false;
    JobEntries jobs = {0};
    size_t shown = 0;
    bool ok = word ? find_jobs(console, word, &jobs, error)
                   : queue_visit(console->queue, JOBS_ALL, keep_if_it_has_output, &jobs, error);
    for (size_t i = 0; ok && i < jobs.count; i++) {
        OutputList outputs = {0};
        ok = queue_list_outputs(console->queue, jobs.items[i].number, &outputs, error);
        for (size_t j = 0; j < outputs.count; j++) {
            if (of_class && outputs.items[j].needs.output_class != of_class)
                continue;
            show_output(console, &jobs.items[i], &outputs.items[j]);
            shown++;
        }
        free(outputs.items);
    }
    if (ok && !shown)
        console_say(console, "NO OUTPUT WAITS");
    free(jobs.items);
    return queue_end(console->queue, ok, error);
}

static bool read_change(const Command *command, OutputChange *change, Error *error)
{
    const char *hold = command_keyword(command, "NH");
    const char *priority = command_keyword(command, "NP");
    const char *cancel = command_keyword(command, "CANCEL");
    const char *destination = command_keyword(command, "ND");
    uint64_t number = 0;
    if (!parse_class(command_keyword(command, "CL"), &change->of_class, error) ||
        !parse_class(command_keyword(command, "NCL"), &change->to_class, error))
        return false;
    if (hold && !is_among(hold, "Y|N"))
        return error_set(error, "IEE308I NH is Y or N");
    if (priority && !parse_number(priority, QUEUE_PRIORITIES - 1, &number))
        return error_set(error, "IEE308I NP is from 0 to %d", QUEUE_PRIORITIES - 1);
    if (cancel && *cancel)
        return error_set(error, "IEE308I CANCEL takes no value");
    bool alters = hold || priority || destination || change->to_class;
    if (alters == (cancel != NULL))
        return error_set(error, "IEE311I *F U needs either CANCEL, or NCL=, ND=, NH= or NP=");
    if (hold)
        change->hold = *hold == 'Y' ? ANSWER_YES : ANSWER_NO;
    change->destination = destination && strcmp(destination, "LOCAL") == 0 ? "" : destination;
    change->has_priority = priority;
    change->priority = (uint8_t)number;
    change->purge = cancel;
    return true;
}

bool modify_output(Console *console, const Command *command, Error *error)
{
    const char *word = command_keyword(command, "J");
    OutputChange change = {0};
    JobEntry job;
    if (!command_allows(command, 1, "J|CL|NCL|ND|NH|NP|CANCEL", error) ||
        !read_change(command, &change, error) ||
        !find_job(console, word ? word : "", STATES_ENDED, &job, error) ||
        !change_output(console, &job, &change, error))
        return false;
    console_say(console, "%s OUTPUT %s", job_title(&job).text,
                change.purge ? "CANCELED" : "CHANGED");
    return true;
}
