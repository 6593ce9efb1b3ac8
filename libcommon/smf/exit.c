/* Running an installation exit. */
#include "smf/exit.h"

#include "base/file.h"
#include "step/child.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define VARIABLE_PREFIX "SMF_"

enum { STATUS_ACTS = 4, LONGEST_OUTPUT = 8192 };

const char *smf_exit_name(SmfExit exit)
{
    static const char *const names[SMF_EXITS] = {"IEFUJV", "IEFUJI",   "IEFUSI", "IEFUTL",
                                                 "IEFUSO", "IEFACTRT", "IEFU83"};
    return names[exit];
}

bool smf_has_exit(const Smf *smf, SmfExit exit)
{
    return smf->options.takes_exits && *smf->options.exits[exit];
}

void smf_call_set(SmfCall *call, const char *name, const char *format, ...)
{
    Buffer text = {0};
    va_list values;
    va_start(values, format);
    buffer_printf(&text, VARIABLE_PREFIX "%s=", name);
    buffer_vprintf(&text, format, values);
    va_end(values);
    *VECTOR_PUSH(&call->environment) = arena_strdup(&call->arena, buffer_text(&text));
    buffer_free(&text);
}

static void set_account(SmfCall *call, const char *name, const TextList *account)
{
    Buffer text = {0};
    for (size_t i = 0; i < account->count; i++)
        buffer_printf(&text, "%s%s", i ? "," : "", account->items[i]);
    smf_call_set(call, name, "%s", buffer_text(&text));
    buffer_free(&text);
}

void smf_call_describe(SmfCall *call, const Jct *jct, const Sct *sct)
{
    smf_call_set(call, "JOB", "%s", jct->name);
    smf_call_set(call, "USER", "%s", *jct->user ? jct->user : jct->submission.user);
    smf_call_set(call, "PROGRAMMER", "%s", jct->programmer ? jct->programmer : "");
    smf_call_set(call, "CLASS", "%c", jct->job_class);
    set_account(call, "ACCOUNT", &jct->account);
    if (!sct)
        return;
    smf_call_set(call, "STEP", "%s", sct->name);
    smf_call_set(call, "PROGRAM", "%s", sct->program);
    set_account(call, "STEP_ACCOUNT", &sct->account);
}

static void complete_environment(const Smf *smf, SmfCall *call)
{
    smf_call_set(call, "SYSTEM", "%s", smf->system);
    for (char **variable = environ; *variable; variable++)
        if (strncmp(*variable, VARIABLE_PREFIX, strlen(VARIABLE_PREFIX)) != 0)
            *VECTOR_PUSH(&call->environment) = *variable;
    *VECTOR_PUSH(&call->environment) = NULL;
}

/* The alarm outlasts the exec. The group lets what the exit starts be ended with it. */
static bool limit_time(void *seconds)
{
    alarm(*(const uint32_t *)seconds);
    return setpgid(0, 0) == 0;
}

static SmfAnswer await_answer(pid_t pid, uint32_t seconds, Error *error)
{
    siginfo_t end = {0};
    while (waitid(P_PID, (id_t)pid, &end, WEXITED | WNOWAIT) < 0 && errno == EINTR)
        continue;
    bool exited = end.si_code == CLD_EXITED;
    if (!exited)
        kill(-pid, SIGKILL);
    waitpid(pid, NULL, 0);
    if (exited && (end.si_status == 0 || end.si_status == STATUS_ACTS))
        return end.si_status ? SMF_EXIT_ACTS : SMF_EXIT_PASSES;
    if (exited)
        error_set(error, "it ended with status %d, which is neither 0 nor 4", end.si_status);
    else if (end.si_status == SIGALRM)
        error_set(error, "it took longer than EXITWAIT=%u", seconds);
    else
        error_set(error, "it was ended by signal %d", end.si_status);
    return SMF_EXIT_FAILED;
}

/* Files, not pipes, so that neither side can keep the other waiting. */
static SmfAnswer run(const Smf *smf, SmfCall *call, int input, int output, Error *error)
{
    uint32_t seconds = smf->options.exit_seconds;
    char *path = path_absolute(smf->system, smf->options.exits[call->exit]);
    char *arguments[] = {path, arena_strdup(&call->arena, smf_exit_name(call->exit)), NULL};
    complete_environment(smf, call);
    ChildProcess process = {.path = path,
                            .arguments = arguments,
                            .environment = call->environment.items,
                            .input = input,
                            .output = output,
                            .errors = STDERR_FILENO,
                            .setup = limit_time,
                            .context = &seconds};
    pid_t pid = child_spawn(&process, error);
    SmfAnswer answer = pid < 0 ? SMF_EXIT_FAILED : await_answer(pid, seconds, error);
    ssize_t got =
        pread_all(output, buffer_reserve(&call->output, LONGEST_OUTPUT), LONGEST_OUTPUT, 0);
    call->output.length = (size_t)MAX(got, 0);
    free(path);
    return answer;
}

SmfAnswer smf_call(const Smf *smf, SmfCall *call, Error *error)
{
    SmfAnswer answer = SMF_EXIT_FAILED;
    int input = scratch_file_open(NULL, error);
    int output = input < 0 ? -1 : scratch_file_open(NULL, error);
    if (output >= 0 && (pwrite_all(input, call->input, call->input_size, 0) ||
                        error_errno(error, "cannot write its input")))
        answer = run(smf, call, input, output, error);
    if (input >= 0)
        close(input);
    if (output >= 0)
        close(output);
    if (answer == SMF_EXIT_FAILED)
        error_prefix(error, "the exit %s failed", smf_exit_name(call->exit));
    return answer;
}

void smf_call_free(SmfCall *call)
{
    free(call->environment.items);
    buffer_free(&call->output);
    arena_free(&call->arena);
}
