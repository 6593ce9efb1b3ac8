/* Appending to a pair of files, and switching them. */
#include "system/rolling.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Of several that find the same file full, only the first may rename it. */
static bool retire(const RollingFile *file, const char *path, int fd, Error *error)
{
    struct stat opened;
    struct stat named;
    char *old_path = xprintf("%s/%s", file->system, file->old);
    bool is_current = flock(fd, LOCK_EX) == 0 && fstat(fd, &opened) == 0 &&
                      stat(path, &named) == 0 && opened.st_ino == named.st_ino;
    bool ok =
        !is_current || rename(path, old_path) == 0 || error_errno(error, "cannot rename %s", path);
    free(old_path);
    return ok;
}

bool rolling_append(const RollingFile *file, const Buffer *data, uint64_t full_size, Error *error)
{
    char *path = xprintf("%s/%s", file->system, file->current);
    int fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    bool ok = (fd >= 0 && write_all(fd, data->data, data->length)) ||
              error_errno(error, "cannot write %s", path);
    if (ok && lseek(fd, 0, SEEK_CUR) > (off_t)full_size)
        ok = retire(file, path, fd, error);
    if (fd >= 0)
        close(fd);
    free(path);
    return ok;
}

bool rolling_switch(const RollingFile *file, bool *switched, Error *error)
{
    char *path = xprintf("%s/%s", file->system, file->current);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool ok = fd < 0 ? errno == ENOENT || error_errno(error, "cannot open %s", path)
                     : retire(file, path, fd, error);
    *switched = ok && fd >= 0;
    if (fd >= 0)
        close(fd);
    free(path);
    return ok;
}
