/* Reads the site's parameters. */
#include "site.h"

#include "base/file.h"
#include "base/member.h"
#include "system/parameters.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_PRESRES = 64 * 1024 };

static const ParameterRule rules[] = {
    {"JOUTLIM", PARAMETER_NUMBER, MEMBER(Site, outlim), .most = UINT32_MAX},
    {"JOBSPOOL", PARAMETER_SIZE, MEMBER(Site, spool_bytes), .most = INT64_MAX},
    {"STEPMSGS", PARAMETER_NUMBER, MEMBER(Site, messages), .most = UINT32_MAX},
    {"STEPWTP", PARAMETER_NUMBER, MEMBER(Site, wtp), .most = UINT32_MAX},
    {"REPLYWAIT", PARAMETER_NUMBER, MEMBER(Site, reply_seconds), .most = UINT32_MAX},
    {"RESTART", PARAMETER_CHOICE, MEMBER(Site, restart), .choices = "YES|NO|ASK"},
    {"RESTARTS", PARAMETER_NUMBER, MEMBER(Site, restarts), .least = 1, .most = UINT16_MAX},
    {"SPACE", PARAMETER_FLAG, MEMBER(Site, enforce_space)},
    {"LISTEDVOLS", PARAMETER_FLAG, MEMBER(Site, listed_volumes)},
    {"UNITS", PARAMETER_NAME, MEMBER(Site, units)},
    {"LNKLST", PARAMETER_NAME, MEMBER(Site, link_list)},
    {"DEDICATED", PARAMETER_NAME, MEMBER(Site, dedicated)},
    {"CONFCPU", PARAMETER_NUMBER, MEMBER(Site, confined.cpu_seconds), .most = UINT32_MAX},
    {"CONFTIME", PARAMETER_NUMBER, MEMBER(Site, confined.elapsed_seconds), .most = UINT32_MAX},
    {"CONFSPOOL", PARAMETER_SIZE, MEMBER(Site, confined.spool_bytes), .most = INT64_MAX},
    {"CONFDISK", PARAMETER_SIZE, MEMBER(Site, confined.disk_bytes), .most = INT64_MAX},
    {0},
};

bool site_load(Site *site, const char *system, Error *error)
{
    *site = (Site){0};
    return parameters_load(system, "INITPARM", rules, site, error);
}

bool site_list_next(const char **list, char name[DSNAME_SIZE])
{
    *list += strspn(*list, ",");
    size_t length = strcspn(*list, ",");
    copy_string(name, MIN(length + 1, DSNAME_SIZE), *list);
    *list += length;
    return length > 0;
}

bool site_list_has(const char *list, const char *name)
{
    for (char item[DSNAME_SIZE]; site_list_next(&list, item);)
        if (strcmp(item, name) == 0)
            return true;
    return false;
}

/* "volser,mount,use,type comment". As on the real system, a use that is not 0 or 2 is public. */
static bool parse_volume(char *card, SiteVolume *volume)
{
    card[strcspn(card, " \t\r")] = '\0';
    const char *serial = strsep(&card, ",");
    strsep(&card, ",");
    const char *use = card ? card : "";
    volume->use = *use == '0' ? USE_STORAGE : *use == '2' ? USE_PRIVATE : USE_PUBLIC;
    if (!*serial || !copy_string(volume->serial, sizeof volume->serial, serial))
        return false;
    for (char *at = volume->serial; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return true;
}

bool site_volumes(const char *system, SiteVolumes *volumes, Error *error)
{
    char *path = parameters_path(system, "PRESRES");
    Buffer text = {0};
    bool ok = !path || file_read(path, LARGEST_PRESRES, &text, error);
    char *rest = buffer_text(&text);
    for (unsigned line = 1; ok && rest; line++) {
        char *card = strsep(&rest, "\n");
        card += strspn(card, " \t\r");
        if (*card && *card != '*' && !parse_volume(card, VECTOR_PUSH(volumes)))
            ok = error_set(error, "%s:%u: a volume serial has 1 to 6 characters", path, line);
    }
    buffer_free(&text);
    free(path);
    return ok;
}
