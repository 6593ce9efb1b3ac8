/* Finding one's way in a job's tables. */
#include "job/job.h"

void job_free(Job *job)
{
    arena_free(&job->arena);
    *job = (Job){0};
}

Dd *job_referenced_dd(const Job *job, DdReference reference)
{
    if (reference.step > job->steps.count)
        return NULL;
    const DdList *dds = reference.step ? &job->steps.items[reference.step - 1].dds : &job->jct.dds;
    return reference.dd && reference.dd <= dds->count ? &dds->items[reference.dd - 1] : NULL;
}

Dd *job_find_dd(const DdList *dds, const char *name)
{
    for (size_t i = 0; i < dds->count; i++)
        if (strcmp(dds->items[i].siot.name, name) == 0)
            return &dds->items[i];
    return NULL;
}

size_t job_concatenation_size(const DdList *dds, const Dd *first)
{
    size_t size = 1;
    while (first + size < dds->items + dds->count && !first[size].siot.name[0])
        size++;
    return size;
}

bool dd_is_exclusive(const Dd *dd)
{
    const Siot *siot = &dd->siot;
    return siot->status != DISP_SHR || siot->normal == DISP_DELETE || siot->abnormal == DISP_DELETE;
}
