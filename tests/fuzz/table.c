/* Any bytes as a job's tables. What decodes must be safe to show and to choose steps by. */
#include "job/condition.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Job job = {0};
    Buffer out = {0};
    Error error;
    if (table_decode(&job_table, &job, data, size, &job.arena, &error)) {
        table_dump(&job_table, &job, 0, &out);
        table_encode(&job_table, &job, &out);
        for (uint32_t step = 1; step <= job.steps.count; step++)
            job_step_verdict(&job, step);
    }
    buffer_free(&out);
    job_free(&job);
    return 0;
}
