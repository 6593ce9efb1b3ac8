/* MOUNT, UNLOAD and VARY. A volume is a directory, so these change only what allocation may use. */
#include "command.h"

#include "system/presres.h"

#include <stdlib.h>
#include <string.h>

static bool is_name(const char *text, size_t size)
{
    return *text && strlen(text) < size &&
           !text[strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$-")];
}

/* The queue's lock keeps two operators from changing the list at once. */
static bool set_volume(Console *console, const SiteVolume *volume, Error *error)
{
    return queue_begin(console->queue, error) &&
           queue_end(console->queue, site_volume_set(console->system, volume, error), error);
}

bool obey_mount(Console *console, const Command *command, Error *error)
{
    static const char *const uses[] = {"STORAGE", "PUBLIC", "PRIVATE"};
    const char *unit = command_positional(command, 0);
    const char *serial = command_keyword(command, "VOL");
    const char *use = command_keyword(command, "USE");
    SiteVolume volume = {.mount = MOUNT_RESERVED, .use = USE_PRIVATE};
    if (!command_allows(command, 1, "VOL|USE", error))
        return false;
    if (serial && strrchr(serial, ',')) /* VOL=(SL,serial) */
        serial = strrchr(serial, ',') + 1;
    if (!is_name(unit, sizeof volume.unit) || !serial || !is_name(serial, sizeof volume.serial))
        return error_set(error,
                         "IEE311I MOUNT needs a unit, and VOL= with a serial of 1 to 6 characters");
    if (use && !is_among(use, "STORAGE|PUBLIC|PRIVATE"))
        return error_set(error, "IEE308I USE is STORAGE, PUBLIC or PRIVATE");
    while (use && strcmp(uses[volume.use], use) != 0)
        volume.use--;
    copy_string(volume.unit, sizeof volume.unit, unit);
    copy_string(volume.serial, sizeof volume.serial, serial);
    if (!set_volume(console, &volume, error))
        return false;
    console_say(console, "%s MOUNTED ON %s, %s", volume.serial, volume.unit, uses[volume.use]);
    return true;
}

static bool change_one(Console *console, SiteVolume volume, VolumeMount to, Error *error)
{
    if (to == MOUNT_RESERVED && volume.mount != MOUNT_OFFLINE)
        to = volume.mount;
    else if (volume.mount == MOUNT_RESIDENT)
        return error_set(error, "IEE313I %s is permanently resident", volume.serial);
    volume.mount = to;
    if (!set_volume(console, &volume, error))
        return false;
    console_say(console, "%s %s %s", *volume.unit ? volume.unit : "-", volume.serial,
                to == MOUNT_UNLOADED  ? "UNLOADED"
                : to == MOUNT_OFFLINE ? "OFFLINE"
                                      : "ONLINE");
    return true;
}

/* The volumes on a unit, or of a serial. */
static bool change_volumes(Console *console, const char *word, VolumeMount to, bool *any,
                           Error *error)
{
    SiteVolumes volumes = {0};
    bool ok = site_volumes(console->system, &volumes, error);
    *any = false;
    for (const SiteVolume *at = volumes.items; ok && at < volumes.items + volumes.count; at++) {
        if (!*word || (strcmp(at->unit, word) != 0 && strcmp(at->serial, word) != 0))
            continue;
        *any = true;
        ok = change_one(console, *at, to, error);
    }
    free(volumes.items);
    return ok;
}

bool obey_unload(Console *console, const Command *command, Error *error)
{
    const char *word = command_positional(command, 0);
    bool any = false;
    return command_allows(command, 1, "", error) &&
           change_volumes(console, word, MOUNT_UNLOADED, &any, error) &&
           (any || error_set(error, "IEE313I no volume is mounted on or called '%s'", word));
}

bool obey_vary(Console *console, const Command *command, Error *error)
{
    const char *units = command_positional(command, 0);
    const char *state = command_positional(command, 1);
    char *first = xstrndup(units, strcspn(units, "("));
    bool is_hardware =
        is_among(first, "PATH|CH|CPU|STOR") || is_among(state, "CONSOLE|MSTCONS|HARDCPY");
    free(first);
    if (is_hardware)
        return say_no_effect(console, "THAT VARY", "PATHS, PROCESSORS AND CONSOLES ARE THE HOST'S");
    if (!*units || !is_among(state, "ONLINE|OFFLINE") || command->operands.count > 2)
        return error_set(error, "IEE311I VARY needs units, and ONLINE or OFFLINE");
    VolumeMount to = strcmp(state, "ONLINE") == 0 ? MOUNT_RESERVED : MOUNT_OFFLINE;
    char *list = xstrdup(units);
    bool ok = true;
    for (char *rest = list; ok && rest;) {
        const char *unit = strsep(&rest, ",");
        bool any = false;
        ok = change_volumes(console, unit, to, &any, error) &&
             (any || say_no_effect(console, unit, "NO VOLUME IS MOUNTED ON THAT UNIT"));
    }
    free(list);
    return ok;
}
