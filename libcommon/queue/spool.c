/* The spool: a directory for each job that has files, named as the job is. */
#include "queue/internal.h"
#include "queue/restart.h"

#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#define SPOOL_NAME "spool"

char *spool_directory(const char *system, JobNumber number)
{
    char id[JOB_ID_SIZE];
    return xprintf("%s/" SPOOL_NAME "/%s", system, job_id_text(number, id));
}

char *spool_path(const char *system, JobNumber number, uint32_t file)
{
    char id[JOB_ID_SIZE];
    return xprintf("%s/" SPOOL_NAME "/%s/%" PRIu32, system, job_id_text(number, id), file);
}

bool spool_make_directory(const char *system, JobNumber number, Error *error)
{
    char *path = spool_directory(system, number);
    bool ok = mkdir(path, ACCESSPERMS) == 0 || errno == EEXIST ||
              make_directories(path, ACCESSPERMS, error);
    free(path);
    return ok;
}

bool spool_sync_directory(const char *system, JobNumber number, Error *error)
{
    char *path = spool_path(system, number, 1);
    bool ok = true;
    /* The file's name, its directory's and the spool's. */
    for (int level = 0; ok && level < 3; level++) {
        ok = sync_parent(path, error);
        *strrchr(path, '/') = '\0';
    }
    free(path);
    return ok;
}

bool spool_remove_directory(const char *system, JobNumber number, Error *error)
{
    char *path = spool_directory(system, number);
    bool ok = remove_tree(path, error);
    free(path);
    return ok;
}

/* Under the lock, since a reader makes a job's directory before it commits the job. */
static bool remove_if_orphan(Queue *queue, JobNumber number, size_t *removed, Error *error)
{
    if (job_locate(&queue->store, number) || queue->store.failed)
        return true;
    ++*removed;
    return queue_sync(queue, error) && spool_remove_directory(queue->system, number, error);
}

bool queue_sweep_spool(Queue *queue, size_t *removed, Error *error)
{
    char *path = xprintf("%s/" SPOOL_NAME, queue->system);
    DIR *spool = opendir(path);
    bool ok = spool || errno == ENOENT || error_errno(error, "cannot read %s", path);
    *removed = 0;
    for (const struct dirent *found = NULL; ok && spool && (found = readdir(spool));) {
        JobNumber number = 0;
        Error ignored;
        char id[JOB_ID_SIZE];
        if (job_line_parse(found->d_name, &number, &ignored) &&
            strcmp(found->d_name, job_id_text(number, id)) == 0)
            ok = queue_begin(queue, error) &&
                 queue_end(queue, remove_if_orphan(queue, number, removed, error), error);
    }
    if (spool)
        closedir(spool);
    free(path);
    return ok;
}
