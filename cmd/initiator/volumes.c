/* Checks units and volumes against the site's lists, and balances the load over volumes. */
#include "volumes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>

#define ENQ_VOLUME "SYSZVOLS"

enum { FIRST_DISK = 0x150, FIRST_TAPE = 0x480, UNITS_OF_A_KIND = 0x40 };
/* A volume with less free than this is full. */
enum { LEAST_ROOM = 1024 * 1024 };

bool unit_is_tape(const char *unit)
{
    static const char *const starts[] = {"TAPE", "CART", "240", "340", "341",
                                         "342",  "343",  "348", "349", "359"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (strlen(unit) >= 4 && strncmp(unit, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

uint32_t unit_address(const Dd *dd)
{
    uint32_t hash = 0;
    if (strcmp(dd->jfcb.allocated_volume, SYSTEM_VOLUME) == 0)
        return FIRST_DISK;
    for (const char *at = dd->jfcb.allocated_volume; *at; at++)
        hash = hash * 31 + (uint8_t)*at;
    uint32_t first = dd->siot.placement == PLACED_ON_TAPE ? FIRST_TAPE : FIRST_DISK;
    return first + 1 + hash % (UNITS_OF_A_KIND - 1);
}

bool unit_check(Run *run, const char *unit, Error *error)
{
    const char *units = run->site->units;
    return !*unit || !*units || site_list_has(units, unit) ||
           error_code(error, DYNAMIC_NO_UNIT, "this site has no unit %s, only %s", unit, units);
}

static bool load_volumes(Run *run, Error *error)
{
    if (!run->has_volumes)
        run->has_volumes = site_volumes(run->worker->options->system, &run->volumes, error);
    return run->has_volumes;
}

bool volume_check(Run *run, const char *serial, Error *error)
{
    if (strcmp(serial, SYSTEM_VOLUME) == 0)
        return true;
    if (!load_volumes(run, error))
        return false;
    for (size_t i = 0; i < run->volumes.count; i++)
        if (strcmp(run->volumes.items[i].serial, serial) == 0)
            return run->volumes.items[i].mount != MOUNT_OFFLINE ||
                   error_code(error, DYNAMIC_NO_UNIT, "the volume %s is offline", serial);
    return !run->site->listed_volumes ||
           error_code(error, DYNAMIC_NO_UNIT, "the volume %s is not in this site's PRESRES",
                      serial);
}

static bool has_room(const Run *run, const char *serial)
{
    char name[ESCAPED_NAME_SIZE];
    struct statvfs disk;
    name_escape(name, serial);
    char *path = xprintf("%s/volumes/%s", run->worker->options->system, name);
    bool room = statvfs(path, &disk) != 0 || (uint64_t)disk.f_bavail * disk.f_frsize >= LEAST_ROOM;
    free(path);
    return room;
}

/* The step's own data sets there, and one for any other job that was given the volume. */
static size_t load_of(Run *run, const char *serial)
{
    const DdList *dds = &run_step(run)->dds;
    uint64_t other;
    if (!has_room(run, serial))
        return SIZE_MAX;
    size_t load =
        enq_busy(run->locks, &(Resource){ENQ_VOLUME, serial, strlen(serial), true}, &other);
    for (size_t i = 0; i < dds->count; i++)
        load += strcmp(dds->items[i].jfcb.allocated_volume, serial) == 0;
    return load;
}

bool volume_choose(Run *run, bool temporary, char serial[VOLSER_SIZE], Error *error)
{
    const char *best = NULL;
    size_t least = SIZE_MAX;
    if (!load_volumes(run, error) || (run->volumes.count && !run_locks(run, error)))
        return false;
    for (size_t i = 0; i < run->volumes.count; i++) {
        const SiteVolume *volume = &run->volumes.items[i];
        if (volume->mount == MOUNT_OFFLINE || volume->use == USE_PRIVATE ||
            (volume->use == USE_PUBLIC && !temporary))
            continue;
        size_t load = load_of(run, volume->serial);
        if (!best || load < least) {
            best = volume->serial;
            least = load;
        }
    }
    if (!best && run->site->listed_volumes)
        return error_code(error, DYNAMIC_NO_UNIT, "this site's PRESRES has no storage volume");
    copy_string(serial, VOLSER_SIZE, best ? best : temporary ? WORK_VOLUME : DEFAULT_VOLUME);
    return !best ||
           enq_take(run->locks, &(Resource){ENQ_VOLUME, best, strlen(best), false}, false, error);
}
