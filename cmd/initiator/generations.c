/* Keeps the job's bias table: each group's generations as the job first saw them. */
#include "generations.h"

#include <stdlib.h>
#include <string.h>

static bool recall(const Run *run, const char *group, CatalogEntries *generations)
{
    for (size_t i = 0; i < run->job.jct.biases.count; i++) {
        const GenerationBias *bias = &run->job.jct.biases.items[i];
        if (strcmp(bias->group, group) != 0)
            continue;
        for (size_t j = 0; j < bias->generations.count; j++)
            copy_string(VECTOR_PUSH(generations)->name, DSNAME_SIZE, bias->generations.items[j]);
        return true;
    }
    return false;
}

static bool remember(Run *run, const char *group, CatalogEntries *generations, Error *error)
{
    Arena *arena = &run->job.arena;
    if (!catalog_generations(run->catalog, group, generations, error))
        return error->code == ENOENT &&
               error_code(error, DYNAMIC_NOT_CATALOGED,
                          "%s is not a generation data group; IDCAMS' DEFINE GDG makes one", group);
    GenerationBias *bias = LIST_PUSH(arena, &run->job.jct.biases);
    copy_string(bias->group, sizeof bias->group, group);
    for (size_t i = 0; i < generations->count; i++)
        *LIST_PUSH(arena, &bias->generations) = arena_strdup(arena, generations->items[i].name);
    return true;
}

bool generation_resolve(Run *run, const Dd *dd, char name[DSNAME_SIZE], Error *error)
{
    const char *group = dd->jfcb.dsname;
    int relative = dd->jfcb.generation;
    CatalogEntries generations = {0};
    bool ok = recall(run, group, &generations) || remember(run, group, &generations, error);
    if (ok && relative <= 0 && dd->siot.status == DISP_NEW)
        ok = error_code(error, DYNAMIC_BAD_PARAMETER,
                        "%s(%d) cannot be NEW: a new generation is (+1)", group, relative);
    else if (ok && !generation_name(group, &generations, relative, name))
        ok = error_code(error, DYNAMIC_NOT_CATALOGED,
                        "%s has no generation (%d): it had %zu when this job first used it", group,
                        relative, generations.count);
    free(generations.items);
    return ok;
}
