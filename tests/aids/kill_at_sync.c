/*
 * usage: kill_at_sync N COMMAND...
 * Kills the command as it begins its Nth sync. Exits 0 if it ended by itself first, else 1.
 */
#include <signal.h>
#include <stdlib.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { AT_SYSTEM_CALL = SIGTRAP | 0x80, MISUSE = 2 };

static int is_entering_sync(pid_t pid)
{
    struct __ptrace_syscall_info call;
    return ptrace(PTRACE_GET_SYSCALL_INFO, pid, sizeof call, &call) > 0 &&
           call.op == PTRACE_SYSCALL_INFO_ENTRY &&
           (call.entry.nr == SYS_fsync || call.entry.nr == SYS_fdatasync);
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return MISUSE;
    long left = strtol(argv[1], NULL, 10), pending = 0;
    int status;
    pid_t pid = fork();
    if (pid == 0) {
        setenv("LSAN_OPTIONS", "detect_leaks=0", 1); /* the leak checker cannot run traced */
        ptrace(PTRACE_TRACEME, 0, NULL, NULL);
        execvp(argv[2], argv + 2);
        _exit(MISUSE);
    }
    waitpid(pid, &status, 0);
    ptrace(PTRACE_SETOPTIONS, pid, NULL, (long)PTRACE_O_TRACESYSGOOD);
    while (ptrace(PTRACE_SYSCALL, pid, NULL, pending) == 0 && waitpid(pid, &status, 0) == pid &&
           WIFSTOPPED(status)) {
        pending = WSTOPSIG(status) == AT_SYSTEM_CALL ? 0 : WSTOPSIG(status);
        if (!pending && is_entering_sync(pid) && --left == 0) {
            kill(pid, SIGKILL);
            waitpid(pid, NULL, 0);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
