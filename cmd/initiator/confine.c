/* Resource limits, no new privileges, Landlock for files, and seccomp for all that is not a file.
 */
#include "confine.h"

#include "listing.h"

#include "base/file.h"

#include <fcntl.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/landlock.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* What came after the first version of Landlock, and older headers lack. */
enum { REPARENT_VERSION = 2, TRUNCATE_VERSION = 3, SCOPE_VERSION = 6 };
enum { MAY_REPARENT = 1 << 13, MAY_TRUNCATE = 1 << 14, SCOPE_SIGNALS = 1 << 1 };

typedef struct {
    uint64_t files, network, scopes;
} RulesetAttributes;

enum {
    FIRST_VERSION_RIGHTS = MAY_REPARENT - 1,
    FILE_RIGHTS = LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE |
                  LANDLOCK_ACCESS_FS_WRITE_FILE | MAY_TRUNCATE,
    MAY_READ = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR,
    MAY_RUN = MAY_READ | LANDLOCK_ACCESS_FS_EXECUTE,
    /* Not to execute, nor to make a symbolic link, a device or a socket. */
    MAY_WRITE = MAY_READ | LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_REMOVE_DIR |
                LANDLOCK_ACCESS_FS_REMOVE_FILE | LANDLOCK_ACCESS_FS_MAKE_DIR |
                LANDLOCK_ACCESS_FS_MAKE_REG | MAY_REPARENT | MAY_TRUNCATE,
};

typedef struct {
    const char *path;
    uint64_t rights;
} Grant;

static const Grant host_grants[] = {
    {"/lib", MAY_RUN},
    {"/lib64", MAY_RUN},
    {"/usr/lib", MAY_RUN},
    {"/usr/lib64", MAY_RUN},
    {"/usr/local/lib", MAY_READ},
    {"/etc/ld.so.cache", MAY_READ},
    {"/etc/localtime", MAY_READ},
    {"/usr/share/zoneinfo", MAY_READ},
    {"/sys/devices/system/cpu", MAY_READ},
    {"/dev/null", MAY_WRITE},
#ifdef __SANITIZE_ADDRESS__
    {"/proc", MAY_READ},
#endif
};

static const Grant home_grants[] = {{"bin", MAY_RUN}, {"libexec", MAY_RUN}, {"sys1", MAY_READ}};

typedef struct {
    int fd;
    uint64_t handled;
    Arena *arena;
} Ruleset;

/* A path that is not there needs no rule. */
static void grant(const Ruleset *ruleset, const char *directory, const char *name, uint64_t rights)
{
    const char *path = name ? arena_printf(ruleset->arena, "%s/%s", directory, name) : directory;
    struct landlock_path_beneath_attr rule = {rights & ruleset->handled,
                                              open(path, O_PATH | O_CLOEXEC)};
    struct stat file;
    if (rule.parent_fd < 0)
        return;
    if (fstat(rule.parent_fd, &file) == 0 && !S_ISDIR(file.st_mode))
        rule.allowed_access &= FILE_RIGHTS;
    syscall(SYS_landlock_add_rule, ruleset->fd, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    close(rule.parent_fd);
}

/* Whoever confined the job chose these. A file is replaced by way of its directory. */
static void grant_mapped(const Ruleset *ruleset, const Run *run, const MappingList *list)
{
    const DdList *dds = &run_step(run)->dds;
    for (size_t i = 0; i < list->count; i++)
        grant(ruleset, list->items[i].path, NULL, MAY_READ);
    for (const Dd *dd = dds->items; dd && dd < dds->items + dds->count; dd++) {
        struct stat file;
        const char *path = dd->jfcb.allocated_path;
        if ((dd->siot.placement != PLACED_ON_HOST && dd->siot.placement != PLACED_ON_TAPE) ||
            dd->siot.status == DISP_SHR)
            continue;
        char *parent = path_parent(path);
        grant(ruleset, stat(path, &file) == 0 && S_ISDIR(file.st_mode) ? path : parent, NULL,
              MAY_WRITE);
        free(parent);
    }
}

static bool grant_data(const Ruleset *ruleset, Run *run, Error *error)
{
    static const char *const areas[] = {"catalog", "volumes"};
    const Submission *submission = &run->job.jct.submission;
    const char *system = run->worker->options->system;
    const char *top = submission->scratch ? submission->scratch : system;
    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        const char *path = arena_printf(ruleset->arena, "%s/%s", top, areas[i]);
        if (!make_directories(path, ACCESSPERMS, error))
            return false;
        grant(ruleset, path, NULL, MAY_WRITE);
        grant(ruleset, system, areas[i], MAY_READ);
    }
    if (!run_locks(run, error))
        return false;
    grant(ruleset, run->spool, NULL, MAY_WRITE);
    grant(ruleset, system, PARAMETER_LIBRARY, MAY_READ);
    grant(ruleset, top, submission->scratch ? NULL : "enq", MAY_WRITE);
    grant_mapped(ruleset, run, &submission->maps);
    grant_mapped(ruleset, run, &submission->tapes);
    return true;
}

static bool build_ruleset(Confinement *confinement, Run *run, Error *error)
{
    long version = syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
    RulesetAttributes handled = {.files = FIRST_VERSION_RIGHTS |
                                          (version >= REPARENT_VERSION ? MAY_REPARENT : 0) |
                                          (version >= TRUNCATE_VERSION ? MAY_TRUNCATE : 0),
                                 .scopes = version >= SCOPE_VERSION ? SCOPE_SIGNALS : 0};
    if (version < 1)
        return true;
    confinement->ruleset = (int)syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
    if (confinement->ruleset < 0)
        return error_errno(error, "cannot confine the step");
    Ruleset ruleset = {confinement->ruleset, handled.files, &run->job.arena};
    for (size_t i = 0; i < COUNT_OF(host_grants); i++)
        grant(&ruleset, host_grants[i].path, NULL, host_grants[i].rights);
    for (size_t i = 0; i < COUNT_OF(home_grants); i++)
        grant(&ruleset, tool_home(), home_grants[i].path, home_grants[i].rights);
    return grant_data(&ruleset, run, error);
}

#if defined(__x86_64__)
#define OWN_ARCHITECTURE AUDIT_ARCH_X86_64
#elif defined(__aarch64__)
#define OWN_ARCHITECTURE AUDIT_ARCH_AARCH64
#else
#define OWN_ARCHITECTURE 0
#endif

enum { FIRST_X32_CALL = 0x40000000 };

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define REFUSE BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM)
#define FORBID(call) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_##call, 0, 1), REFUSE

/*
 * No network, no reaching into other processes, no leaving the step's process group, and none of
 * the changes to files that Landlock does not see.
 */
static const struct sock_filter filter[] = {
    LOAD(arch),
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, OWN_ARCHITECTURE, 1, 0),
    REFUSE,
    LOAD(nr),
    BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, FIRST_X32_CALL, 0, 1),
    REFUSE,
    FORBID(socket),
    FORBID(connect),
    FORBID(io_uring_setup),
    FORBID(kill),
    FORBID(tkill),
    FORBID(pidfd_open),
    FORBID(rt_sigqueueinfo),
#ifndef __SANITIZE_ADDRESS__ /* its leak checker traces the process */
    FORBID(ptrace),
#endif
    FORBID(process_vm_readv),
    FORBID(process_vm_writev),
    FORBID(setsid),
    FORBID(setpgid),
    FORBID(truncate),
    FORBID(fchmodat),
    FORBID(fchownat),
#ifdef SYS_chmod
    FORBID(chmod),
    FORBID(chown),
    FORBID(lchown),
#endif
    FORBID(unshare),
    FORBID(setns),
    FORBID(mount),
    FORBID(bpf),
    FORBID(perf_event_open),
    FORBID(keyctl),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
};

bool confine_prepare(Confinement *confinement, Run *run, Error *error)
{
    if (!run_is_confined(run))
        return true;
    *confinement = (Confinement){.active = true,
                                 .filters_calls = OWN_ARCHITECTURE && prctl(PR_GET_SECCOMP) >= 0,
                                 .ruleset = -1,
                                 .largest_file = run->site->confined.disk_bytes};
    const char *temporary = getenv("TMPDIR");
    confinement->temporary_directory = temporary ? xstrdup(temporary) : NULL;
    setenv("TMPDIR", run->spool, true);
    if (!make_directories(run->spool, S_IRWXU, error) || !build_ruleset(confinement, run, error))
        return false;
    if (!run->told_confined)
        listing_log(run,
                    "%s IS CONFINED: RESOURCE LIMITS, NO NEW PRIVILEGES, %sLANDLOCK, %sSECCOMP",
                    run->job.jct.name, confinement->ruleset < 0 ? "NO " : "",
                    confinement->filters_calls ? "" : "NO ");
    run->told_confined = true;
    return true;
}

bool confine_process(const Confinement *confinement)
{
    struct sock_fprog program = {COUNT_OF(filter), (struct sock_filter *)filter};
    struct rlimit size = {confinement->largest_file, confinement->largest_file};
    if (!confinement->active)
        return true;
    if (confinement->largest_file)
        setrlimit(RLIMIT_FSIZE, &size);
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           (confinement->ruleset < 0 ||
            syscall(SYS_landlock_restrict_self, confinement->ruleset, 0) == 0) &&
           (!confinement->filters_calls ||
            prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0);
}

void confine_release(Confinement *confinement)
{
    if (!confinement->active)
        return;
    if (confinement->ruleset >= 0)
        close(confinement->ruleset);
    if (confinement->temporary_directory)
        setenv("TMPDIR", confinement->temporary_directory, true);
    else
        unsetenv("TMPDIR");
    free(confinement->temporary_directory);
    *confinement = (Confinement){0};
}
