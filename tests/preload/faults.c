/*
 * A library for LD_PRELOAD that makes one write, sync or rename fail, among all the processes of a
 * test. Only operations under $FAULT_ROOT count.
 *
 *     $FAULT_STATE/counter   eight bytes that number the operations, and then one that is set when
 *                            the power is off
 *     $FAULT_AT              the number of the one to fail, from 1
 *     $FAULT_KIND            kill, torn (half of a write, then a power cut), cut (a power cut),
 *                            enospc or eio
 *
 * A sync does not reach the disk. Before a power cut it instead saves in $FAULT_STATE what it has
 * made durable, by inode number: a file's bytes, or a directory's entries. From those the test
 * builds the tree that a power cut would leave. A file that loses a name is linked there too, and
 * a directory is moved there, so that no inode number is used twice.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

typedef struct {
    _Atomic uint64_t operations;
    _Atomic uint8_t power_is_off;
} Counter;

static Counter *counter;
static const char *root, *state, *kind;
static uint64_t failing;

__attribute__((constructor)) static void start(void)
{
    const char *at = getenv("FAULT_AT");
    root = getenv("FAULT_ROOT");
    state = getenv("FAULT_STATE");
    kind = getenv("FAULT_KIND");
    if (!at || !root || !state || !kind)
        abort();
    failing = strtoull(at, NULL, 10);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/counter", state);
    int fd = open(path, O_RDWR | O_CLOEXEC);
    counter = mmap(NULL, sizeof *counter, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (counter == MAP_FAILED)
        abort();
    close(fd);
}

static bool is_kind(const char *name)
{
    return strcmp(kind, name) == 0;
}

static bool cuts_power(void)
{
    return is_kind("cut") || is_kind("torn");
}

static bool is_watched(const char *path)
{
    return counter && strncmp(path, root, strlen(root)) == 0;
}

static bool path_of(int fd, char path[PATH_MAX])
{
    char link[sizeof "/proc/self/fd/2147483647"];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    ssize_t length = readlink(link, path, PATH_MAX - 1);
    path[length < 0 ? 0 : length] = '\0';
    return is_watched(path);
}

static bool is_the_one(void)
{
    if (counter->power_is_off)
        raise(SIGKILL);
    return ++counter->operations == failing;
}

static int fail(void)
{
    if (cuts_power())
        counter->power_is_off = true;
    if (cuts_power() || is_kind("kill"))
        raise(SIGKILL);
    errno = is_kind("enospc") ? ENOSPC : EIO;
    return -1;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved. */

/* Writes */

/* A disk that fills, or loses power, may have taken the first sectors. */
static size_t part_written(size_t size, uint64_t offset)
{
    enum { SECTOR = 512 };
    uint64_t end = (offset + size / 2) / SECTOR * SECTOR;
    return (is_kind("torn") || is_kind("enospc")) && end > offset ? end - offset : 0;
}

ssize_t write(int fd, const void *data, size_t size)
{
    char path[PATH_MAX];
    if (!path_of(fd, path) || !is_the_one())
        return syscall(SYS_write, fd, data, size);
    syscall(SYS_write, fd, data, part_written(size, (uint64_t)lseek(fd, 0, SEEK_CUR)));
    return fail();
}

/* With 64-bit offsets, this defines pwrite64. */
ssize_t pwrite(int fd, const void *data, size_t size, off_t offset)
{
    char path[PATH_MAX];
    if (!path_of(fd, path) || !is_the_one())
        return syscall(SYS_pwrite64, fd, data, size, offset);
    syscall(SYS_pwrite64, fd, data, part_written(size, (uint64_t)offset), offset);
    return fail();
}

/* Syncs */

static void save_entries(const char *path, int to)
{
    DIR *directory = opendir(path);
    for (const struct dirent *entry = NULL; directory && (entry = readdir(directory));) {
        struct stat status;
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
            fstatat(dirfd(directory), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
            dprintf(to, "%ju %ju %s\n", (uintmax_t)status.st_ino, (uintmax_t)status.st_mode,
                    entry->d_name);
    }
    if (directory)
        closedir(directory);
}

static int save(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)type;
    (void)place;
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s/synced-%ju", state, (uintmax_t)status->st_ino);
    int to = open(copy, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (S_ISDIR(status->st_mode)) {
        save_entries(path, to);
    } else {
        int from = open(path, O_RDONLY | O_CLOEXEC);
        while (sendfile(to, from, NULL, INT_MAX / 2) > 0)
            continue;
        close(from);
    }
    close(to);
    return 0;
}

int fsync(int fd)
{
    char path[PATH_MAX];
    struct stat status;
    if (!path_of(fd, path))
        return 0;
    if (is_the_one())
        return fail();
    return cuts_power() && fstat(fd, &status) == 0 ? save(path, &status, 0, NULL) : 0;
}

int fdatasync(int fd)
{
    return fsync(fd);
}

int syncfs(int fd)
{
    enum { OPEN_DIRECTORIES = 16 };
    int result = fsync(fd);
    return result == 0 && cuts_power() ? nftw(root, save, OPEN_DIRECTORIES, FTW_PHYS) : result;
}

/* Names */

/* True if it is a directory, which is then gone from its place. */
static bool keep_inode(const char *path)
{
    struct stat status;
    char kept[PATH_MAX];
    if (!cuts_power() || lstat(path, &status) != 0)
        return false;
    snprintf(kept, sizeof kept, "%s/removed-%ju", state, (uintmax_t)status.st_ino);
    if (!S_ISDIR(status.st_mode)) {
        linkat(AT_FDCWD, path, AT_FDCWD, kept, 0);
        return false;
    }
    enum { OWN_ENTRIES = 2 };
    int entries = 0;
    DIR *directory = opendir(path);
    while (directory && readdir(directory))
        entries++;
    if (directory)
        closedir(directory);
    return entries == OWN_ENTRIES && renameat(AT_FDCWD, path, AT_FDCWD, kept) == 0;
}

int rename(const char *from, const char *to)
{
    if (is_watched(to) && is_the_one())
        return fail();
    if (is_watched(to))
        keep_inode(to);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

static int remove_name(const char *path, int flags)
{
    if (is_watched(path) && access(path, F_OK) == 0) {
        if (is_the_one())
            return fail();
        if (keep_inode(path))
            return 0;
    }
    return unlinkat(AT_FDCWD, path, flags);
}

int unlink(const char *path)
{
    return remove_name(path, 0);
}

int remove(const char *path)
{
    struct stat status;
    return remove_name(path,
                       lstat(path, &status) == 0 && S_ISDIR(status.st_mode) ? AT_REMOVEDIR : 0);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
