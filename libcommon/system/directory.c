#include "system/directory.h"

#include "base/file.h"
#include "base/memory.h"

#include <stdlib.h>
#include <sys/stat.h>

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

char *system_locate(const char *option, Error *error)
{
    const char *named = option ? option : setting("BATCH370_SYSTEM");
    const char *data = setting("XDG_DATA_HOME");
    const char *home = setting("HOME");
    if (named && *named)
        return path_absolute(NULL, named);
    if (!named && data && data[0] == '/')
        return xprintf("%s/batch370", data);
    if (!named && home)
        return xprintf("%s/.local/share/batch370", home);
    error_set(error, "no system directory: give --system DIR or set BATCH370_SYSTEM");
    return NULL;
}

static bool ensure_directory(const char *path, Error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return make_directories(path, S_IRWXU, error) && sync_parent(path, error);
    return S_ISDIR(status.st_mode) || error_set(error, "the system %s is not a directory", path);
}

char *system_open(const char *option, Error *error)
{
    char *path = system_locate(option, error);
    if (path && !ensure_directory(path, error)) {
        free(path);
        return NULL;
    }
    return path;
}
