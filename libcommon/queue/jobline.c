/* Job lines: writing them, reading them, and the exit status that each state stands for. */
#include "queue/jobline.h"

#include "base/diag.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/tool.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *words;
    int exit_status;
} states[] = {
    [JOB_QUEUED] = {"QUEUED", STATUS_WAITING},
    [JOB_HELD] = {"HELD", STATUS_WAITING},
    [JOB_WAITING] = {"WAITING", STATUS_WAITING},
    [JOB_RUNNING] = {"RUNNING", STATUS_WAITING},
    [JOB_COMPLETED] = {"CC ", STATUS_OK},
    [JOB_SYSTEM_ABEND] = {"ABEND S", STATUS_ABEND},
    [JOB_USER_ABEND] = {"ABEND U", STATUS_ABEND},
    [JOB_JCL_ERROR] = {"JCL ERROR", STATUS_JCL_ERROR},
    [JOB_CANCELED] = {"CANCELED", STATUS_CANCELED},
    [JOB_FLUSHED] = {"FLUSHED", STATUS_CANCELED},
};

const char *job_id_text(JobNumber number, char text[JOB_ID_SIZE])
{
    snprintf(text, JOB_ID_SIZE, "JOB%05" PRIu32, number);
    return text;
}

const char *job_status_text(JobStatus status, char text[JOB_STATE_SIZE])
{
    const char *words = states[status.state].words;
    if (status.state == JOB_SYSTEM_ABEND)
        snprintf(text, JOB_STATE_SIZE, "%s%03X", words, status.code);
    else if (status.state == JOB_COMPLETED || status.state == JOB_USER_ABEND)
        snprintf(text, JOB_STATE_SIZE, "%s%04u", words, status.code);
    else
        copy_string(text, JOB_STATE_SIZE, words);
    return text;
}

void job_line_append(Buffer *out, JobNumber number, const char *name, JobStatus status)
{
    char id[JOB_ID_SIZE];
    char state[JOB_STATE_SIZE];
    buffer_printf(out, "%s\t", job_id_text(number, id));
    append_printable(out, name, strlen(name));
    buffer_printf(out, "\t%s\n", job_status_text(status, state));
}

bool job_line_parse(const char *line, JobNumber *number, Error *error)
{
    enum { LONGEST_SHOWN = 40 };
    char field[LONGEST_SHOWN + 1];
    size_t length = strcspn(line, "\t \r\n");
    snprintf(field, sizeof field, "%.*s", (int)MIN(length, LONGEST_SHOWN), line);

    const char *digits = field;
    if (strncasecmp(digits, "JOB", strlen("JOB")) == 0)
        digits += strlen("JOB");
    else if (*digits == 'J' || *digits == 'j')
        digits++;
    uint64_t value = 0;
    if (length > LONGEST_SHOWN || !parse_number(digits, UINT32_MAX, &value) || value == 0)
        return error_set(error, "'%s' is not a job number such as JOB00001", field);
    *number = (JobNumber)value;
    return true;
}

int job_exit_status(JobStatus status, unsigned max_rc)
{
    if (status.state == JOB_COMPLETED && status.code > max_rc)
        return MIN(status.code, STATUS_HIGHEST_CODE);
    return states[status.state].exit_status;
}
