/*
 * Runs the input, an object deck or a checkpoint, as a step. The seeds are programs that call the
 * services, so their mutants call them with wild arguments. Pass -close_fd_mask=2 to silence the
 * abends.
 */
#include "base/file.h"
#include "svc/run.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PATIENCE_NS = 20 * 1000 * 1000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* As an operator would, cancels whatever loops or sleeps. */
static void keep_cancelling(void)
{
    static bool started;
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGQUIT};
    struct itimerspec period = {{0, PATIENCE_NS}, {0, PATIENCE_NS}};
    if (started)
        return;
    started = true;
    signal(SIGQUIT, SIG_IGN);
    if (!freopen("/dev/null", "r", stdin) || timer_create(CLOCK_MONOTONIC, &event, &timer) != 0 ||
        timer_settime(timer, 0, &period, NULL) != 0)
        abort();
}

/* Gives the descriptor of the file that holds it. */
static int restart_from(StepDescription *description, const uint8_t *data, size_t size)
{
    Error error;
    int fd = scratch_file_open(NULL, &error);
    if (fd < 0 || !write_all(fd, data, size))
        abort();
    Location location =
        location_of(LOCATION_HOST, arena_printf(&description->arena, "/proc/self/fd/%d", fd));
    description_add(description, "SYSCHK", &location, NULL);
    description->restart_id = "";
    return fd;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const dds[] = {"SYSIN", "SYSPRINT", "CARDS", "IN", "OUT", "PRINT", "WORK"};
    if (size == 0)
        return 0;
    keep_cancelling();
    Step *step = step_alone();
    StepDescription *description = step_description(step);
    copy_string(description->program, STEP_NAME_SIZE, "MAIN");
    description->parm = "1";
    description->region = 256 * 1024;
    description->confined = true;
    for (size_t i = 0; i < COUNT_OF(dds); i++)
        description_add(description, dds[i], &(Location){0}, &(StepDataSet){.device = STEP_DUMMY});

    int checkpoint = *data == 'c' ? restart_from(description, data, size) : -1;

    Error error;
    Outcome outcome;
    RunOptions options = {.image = data, .image_size = size, .image_path = "-"};
    if (!cpu_engine_named(NULL, &options.engine, &error) ||
        !supervisor_run(step, &options, &outcome, &error))
        abort();
    step_finish(step, 0);
    if (checkpoint >= 0)
        close(checkpoint);
    return 0;
}
