/* Looks names up in a job's maps and tapes. The last that was given wins. */
#include "mapping.h"

#include <stdio.h>
#include <string.h>

static const char *find(const MappingList *list, const char *name)
{
    for (size_t i = list->count; i > 0; i--)
        if (strcmp(list->items[i - 1].name, name) == 0)
            return list->items[i - 1].path;
    return NULL;
}

const char *mapped_path(const Run *run, const Dd *dd, bool *whole)
{
    const MappingList *maps = &run->job.jct.submission.maps;
    const Jfcb *jfcb = &dd->jfcb;
    char name[2 * DSNAME_SIZE];
    if (maps->count == 0)
        return NULL;
    int length = snprintf(name, sizeof name, "%s%s", jfcb->temporary ? "&&" : "", jfcb->dsname);
    const char *plain = find(maps, name);
    if (jfcb->relative)
        snprintf(name + length, DSNAME_SIZE - 2, jfcb->generation ? "(%+d)" : "(%d)",
                 jfcb->generation);
    else
        snprintf(name + length, DSNAME_SIZE - 2, "(%s)", jfcb->member);
    const char *qualified = find(maps, name);
    if (whole)
        *whole = qualified != NULL;
    return qualified ? qualified : plain;
}

const char *tape_path(const Run *run, const char *serial)
{
    return find(&run->job.jct.submission.tapes, serial);
}
