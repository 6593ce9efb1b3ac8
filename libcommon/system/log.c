/* Appending to the log, and switching its files. */
#include "system/log.h"

#include "base/diag.h"
#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* Of several that find the same file full, only the first may rename it. */
static bool retire(const char *system, const char *path, int fd, Error *error)
{
    struct stat opened;
    struct stat named;
    char *old_path = xprintf("%s/" OLD_LOG_NAME, system);
    bool is_current = flock(fd, LOCK_EX) == 0 && fstat(fd, &opened) == 0 &&
                      stat(path, &named) == 0 && opened.st_ino == named.st_ino;
    bool ok =
        !is_current || rename(path, old_path) == 0 || error_errno(error, "cannot rename %s", path);
    free(old_path);
    return ok;
}

static void format_lines(Buffer *out, unsigned routing, const char *source, const char *text)
{
    char when[LOG_ROUTING_AT];
    struct tm local;
    strftime(when, sizeof when, "%Y-%m-%d %H.%M.%S", localtime_r(&(time_t){time(NULL)}, &local));
    do {
        size_t length = strcspn(text, "\n");
        buffer_printf(out, "%s %04X %-8s ", when, routing & UINT16_MAX, source);
        append_printable(out, text, length);
        buffer_byte(out, '\n');
        text += length + (text[length] == '\n');
    } while (*text);
}

void log_write(const char *system, unsigned routing, const char *source, const char *text)
{
    char *path = xprintf("%s/" LOG_NAME, system);
    int fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    if (fd >= 0) {
        Buffer lines = {0};
        Error ignored;
        format_lines(&lines, routing, source, text);
        if (write_all(fd, lines.data, lines.length) && lseek(fd, 0, SEEK_CUR) > LOG_FULL_SIZE)
            retire(system, path, fd, &ignored);
        buffer_free(&lines);
        close(fd);
    }
    free(path);
}

bool log_switch(const char *system, Buffer *contents, Error *error)
{
    char *path = xprintf("%s/" LOG_NAME, system);
    char *old_path = xprintf("%s/" OLD_LOG_NAME, system);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool ok = fd < 0 ? errno == ENOENT || error_errno(error, "cannot open %s", path)
                     : retire(system, path, fd, error) &&
                           file_read(old_path, (size_t)4 * LOG_FULL_SIZE, contents, error);
    if (fd >= 0)
        close(fd);
    free(path);
    free(old_path);
    return ok;
}
