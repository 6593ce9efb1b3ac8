/*
 * ENQ by locks on single bytes of one empty file. A resource's byte is a 61-bit hash of its name.
 *
 * Locks of an open file say nothing of who holds them. So a holder also takes a shared lock in the
 * upper half of the file, where each resource has a range with a byte for each job number.
 */
#include "catalog/enq.h"

#include "catalog/internal.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LOCK_BITS = 61, JOB_BITS = 32 };

struct EnqSet {
    int fd;
    uint32_t job;
};

EnqSet *enq_open(Catalog *catalog, uint64_t job, Error *error)
{
    if (!catalog_make_directory(catalog, catalog->roots[0], error))
        return NULL;
    CatalogPath path = catalog_path(catalog->roots[0], "enq", NULL, NULL);
    int fd = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (fd < 0) {
        error_errno(error, "cannot open %s", path.text);
        return NULL;
    }
    EnqSet *set = xmalloc(sizeof *set);
    *set = (EnqSet){fd, (uint32_t)job};
    return set;
}

void enq_close(EnqSet *set)
{
    if (set)
        close(set->fd);
    free(set);
}

Resource enq_data_set(const char *dsname, bool exclusive)
{
    return (Resource){ENQ_DATA_SET, dsname, strlen(dsname), exclusive};
}

Resource enq_remote_step(const uint64_t *job)
{
    return (Resource){"SYSZSTEP", job, sizeof *job, true};
}

/* FNV-1a. */
static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001B3U;
    return hash;
}

static off_t lock_byte(const Resource *resource)
{
    uint64_t hash = hash_bytes(0xCBF29CE484222325U, resource->major, strlen(resource->major) + 1);
    hash = hash_bytes(hash, resource->minor, resource->minor_length);
    return (off_t)(hash & (((uint64_t)1 << LOCK_BITS) - 1));
}

static off_t holders_start(const Resource *resource)
{
    off_t range = lock_byte(resource) & (((off_t)1 << (LOCK_BITS - JOB_BITS)) - 1);
    return (off_t)1 << LOCK_BITS | range << JOB_BITS;
}

static bool set_lock(const EnqSet *set, int command, int type, off_t byte)
{
    struct flock lock = {.l_type = (short)type, .l_start = byte, .l_len = 1};
    return fcntl(set->fd, command, &lock) == 0;
}

bool enq_take(EnqSet *set, const Resource *resource, bool wait, Error *error)
{
    if (!set_lock(set, wait ? F_OFD_SETLKW : F_OFD_SETLK, resource->exclusive ? F_WRLCK : F_RDLCK,
                  lock_byte(resource))) {
        if (errno == EAGAIN || errno == EACCES)
            return error_code(error, EAGAIN, "the resource is in use");
        return error_errno(error, "cannot lock a resource");
    }
    if (set->job)
        set_lock(set, F_OFD_SETLK, F_RDLCK, holders_start(resource) + set->job);
    return true;
}

void enq_release(EnqSet *set, const Resource *resource)
{
    set_lock(set, F_OFD_SETLK, F_UNLCK, holders_start(resource) + set->job);
    set_lock(set, F_OFD_SETLK, F_UNLCK, lock_byte(resource));
}

bool enq_busy(EnqSet *set, const Resource *resource, uint64_t *job)
{
    struct flock lock = {.l_type = resource->exclusive ? F_WRLCK : F_RDLCK,
                         .l_start = lock_byte(resource),
                         .l_len = 1};
    *job = 0;
    if (fcntl(set->fd, F_OFD_GETLK, &lock) != 0 || lock.l_type == F_UNLCK)
        return false;
    off_t start = holders_start(resource);
    lock = (struct flock){.l_type = F_WRLCK, .l_start = start, .l_len = (off_t)1 << JOB_BITS};
    if (fcntl(set->fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK && lock.l_start > start)
        *job = (uint64_t)(lock.l_start - start);
    return true;
}
