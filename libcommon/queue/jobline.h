/* Job lines, "JOB00001<tab>NAME<tab>STATE", which the filters pass on; and their exit statuses. */
#ifndef QUEUE_JOBLINE_H
#define QUEUE_JOBLINE_H

#include "base/buffer.h"

typedef uint32_t JobNumber; /* from 1, never reused */

enum { JOB_ID_SIZE = 16, JOB_STATE_SIZE = 16 };

/* These numbers are stored. */
typedef enum {
    JOB_QUEUED,
    JOB_HELD,
    JOB_WAITING,
    JOB_RUNNING,
    JOB_COMPLETED, /* the code is the highest condition code; from here on, the job has ended */
    JOB_SYSTEM_ABEND,
    JOB_USER_ABEND,
    JOB_JCL_ERROR,
    JOB_CANCELED,
    JOB_FLUSHED,
} JobState;

typedef struct {
    JobState state;
    uint16_t code;
} JobStatus;

static inline bool job_has_ended(JobStatus status)
{
    return status.state >= JOB_COMPLETED;
}

/* "JOB00001" and "CC 0004". Both give back `text`. */
const char *job_id_text(JobNumber number, char text[JOB_ID_SIZE]);
const char *job_status_text(JobStatus status, char text[JOB_STATE_SIZE]);
/* Appends a job line with its newline. */
void job_line_append(Buffer *out, JobNumber number, const char *name, JobStatus status);
/* Reads the first field of a line, or an argument: JOB00001, or for short J1 or 1. */
bool job_line_parse(const char *line, JobNumber *number, Error *error);
/* Codes up to `max_rc` give 0. Over several jobs a tool exits with the highest. */
int job_exit_status(JobStatus status, unsigned max_rc);

#endif
