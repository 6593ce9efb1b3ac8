/* There is no deadlock because a job never waits while it holds a name. */
#include "integrity.h"

#include "listing.h"
#include "mapping.h"
#include "progress.h"
#include "signals.h"

#include "base/map.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ENQ_TAPE "SYSZTAPE"

/* A job's end wakes those who wait. This is for a holder that is no job, such as dsutil. */
enum { RETRY_MS = 500 };

typedef struct {
    VECTOR(Resource) resources;
    Map places; /* from a name to its index, plus 1 */
} Needs;

static void need(Needs *needs, Resource resource)
{
    uintptr_t *place = (uintptr_t *)map_slot(&needs->places, resource.minor, resource.minor_length);
    if (!*place) {
        *VECTOR_PUSH(&needs->resources) = resource;
        *place = needs->resources.count;
    }
    needs->resources.items[*place - 1].exclusive |= resource.exclusive;
}

static void need_for_dds(Run *run, Needs *needs, const DdList *dds)
{
    for (size_t i = 0; i < dds->count; i++) {
        const Dd *dd = &dds->items[i];
        if (dd->siot.kind != DD_DATA_SET || dd->siot.borrowed || mapped_path(run, dd, NULL))
            continue;
        const char *tape =
            dd->jfcb.volumes.count ? tape_path(run, dd->jfcb.volumes.items[0]) : NULL;
        bool writes = dd->siot.status == DISP_NEW || dd->siot.status == DISP_MOD;
        if (tape)
            need(needs, (Resource){ENQ_TAPE, tape, strlen(tape), writes});
        if (dd->jfcb.temporary)
            continue;
        const char *name = arena_strdup(&run->job.arena, dd->jfcb.dsname);
        CatalogEntry entry;
        Error unused;
        need(needs, enq_data_set(name, dd_is_exclusive(dd)));
        if (catalog_lookup(run->catalog, name, &entry, &unused) == DATA_OK &&
            entry.kind == ENTRY_ALIAS)
            need(needs,
                 enq_data_set(arena_strdup(&run->job.arena, entry.target), dd_is_exclusive(dd)));
    }
}

static void gather(Run *run, Needs *needs, size_t first_step)
{
    need_for_dds(run, needs, &run->job.jct.dds);
    for (size_t i = first_step; i < run->job.steps.count; i++)
        need_for_dds(run, needs, &run->job.steps.items[i].dds);
}

static void release_needs(Needs *needs)
{
    free(needs->resources.items);
    map_free(&needs->places);
}

/* Takes all or none. If one is busy, that is `busy`. */
static bool take_all(Run *run, const Needs *needs, const Resource **busy, Error *error)
{
    *busy = NULL;
    for (size_t i = 0; i < needs->resources.count; i++) {
        if (!run_locks(run, error))
            return false;
        if (!enq_take(run->locks, &needs->resources.items[i], false, error)) {
            *busy = &needs->resources.items[i];
            while (i > 0)
                enq_release(run->locks, &needs->resources.items[--i]);
            return error->code == EAGAIN;
        }
    }
    return true;
}

typedef struct {
    char text[JOB_ID_SIZE + JOB_NAME_SIZE];
} Holder;

static Holder holder_of(Run *run, const Resource *resource)
{
    Holder holder = {"another process"};
    uint64_t number;
    JobEntry entry;
    char id[JOB_ID_SIZE];
    Error unused;
    if (enq_busy(run->locks, resource, &number) && number &&
        queue_find(run->queue, (JobNumber)number, &entry, &unused))
        snprintf(holder.text, sizeof holder.text, "%s %s", job_id_text(entry.number, id),
                 entry.name);
    return holder;
}

static bool announce(Run *run, const Resource *busy, Error *error)
{
    const char *job = run->job.jct.name, *name = busy->minor;
    Holder holder = holder_of(run, busy);
    listing_log(run, "IEF861I FOLLOWING RESERVED DATA SET NAMES UNAVAILABLE TO %s", job);
    listing_log(run, "IEF863I DSN=%s HELD BY %s", name, holder.text);
    listing_log(run, "IEF099I JOB %s WAITING FOR DATA SETS", job);
    progress_note(run, "waiting for %s, which %s holds", name, holder.text);
    return run_save_messages(run, error) && worker_flush(run->worker, error);
}

bool integrity_acquire(Run *run, Error *error)
{
    Needs needs = {0};
    const Resource *busy, *announced = NULL;
    bool ok;
    gather(run, &needs, run_index(run));
    while ((ok = take_all(run, &needs, &busy, error)) && busy) {
        if (run_cancel_request(run) != CANCEL_NONE) {
            run->job.jct.canceled = true;
            break;
        }
        struct pollfd event = signals_event();
        ok = (busy == announced || announce(run, busy, error)) &&
             queue_wait(run->queue, &event, 1, RETRY_MS, error);
        if (!ok)
            break;
        signals_acknowledge();
        announced = busy;
    }
    release_needs(&needs);
    return ok;
}

bool integrity_add(Run *run, const char *dsname, bool exclusive, Error *error)
{
    Needs needs = {0};
    Resource resource = enq_data_set(dsname, exclusive);
    /* Asking for less than the job has must not weaken its hold. */
    gather(run, &needs, 0);
    uintptr_t place = (uintptr_t)map_get(&needs.places, dsname, strlen(dsname));
    resource.exclusive |= place && needs.resources.items[place - 1].exclusive;
    release_needs(&needs);
    if (!run_locks(run, error))
        return false;
    if (enq_take(run->locks, &resource, false, error))
        return true;
    return error->code == EAGAIN && error_code(error, DYNAMIC_IN_USE, "%s is in use by %s", dsname,
                                               holder_of(run, &resource).text);
}
