/* oper: the operator's console. */
#include "follow.h"
#include "jes3/jes3.h"
#include "tasks.h"

#include "base/diag.h"
#include "base/number.h"
#include "system/directory.h"
#include "text/lines.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum {
    DO_COMMANDS,
    DO_FOLLOW,
    DO_LOG,
    DO_TOP,
    DO_RECEIVE,
    DO_SUPERVISE,
    DO_HELP,
    DO_VERSION
} Action;

typedef struct {
    Action action;
    const char *system;
    unsigned routing;
    uint64_t slot;
} Options;

static void print_help(void)
{
    Buffer verbs = {0};
    describe_verbs(&verbs);
    printf("Usage: oper [OPTION]... ['COMMAND']\n"
           "Obey an operator command; with none, each line of standard input.\n\n"
           "  --top          a live view of the queues, from which to act on jobs\n"
           "  --follow       print the system log as it grows\n"
           "  --log          print the log so far\n"
           "  --route CODES  with those two, only lines with such routing codes, as in 1,2,11\n"
           "  --receive      run the jobs that another system's *X NJP sends, and send their "
           "output back\n"
           "  --system DIR, --help, --version\n\n"
           "Commands, where a job is a name or a number:\n%s",
           buffer_text(&verbs));
    buffer_free(&verbs);
}

static bool parse_options(Options *options, int argc, char **argv)
{
    static const struct option long_options[] = {
        {"follow", no_argument, NULL, DO_FOLLOW},
        {"log", no_argument, NULL, DO_LOG},
        {"top", no_argument, NULL, DO_TOP},
        {"receive", no_argument, NULL, DO_RECEIVE},
        {"supervise", required_argument, NULL, DO_SUPERVISE},
        {"help", no_argument, NULL, DO_HELP},
        {"version", no_argument, NULL, DO_VERSION},
        {"route", required_argument, NULL, 'r'},
        {"system", required_argument, NULL, 'S'},
        {0},
    };
    const char *problem = NULL;
    for (int option = 0; (option = getopt_long(argc, argv, "", long_options, NULL)) != -1;) {
        if (option == '?') {
            tool_misuse(NULL);
            return false;
        }
        if (option == 'S')
            options->system = optarg;
        else if (option == 'r' && !parse_routing_codes(optarg, &options->routing))
            problem = "routing codes are from 1 to 16";
        else if (option == DO_SUPERVISE && !parse_number(optarg, UINT32_MAX, &options->slot))
            problem = "--supervise is for START's own use";
        else if (option != 'r' && options->action != DO_COMMANDS && option < DO_HELP)
            problem = "give only one of --follow, --log, --top and --receive";
        else if (option != 'r')
            options->action = (Action)option;
    }
    if (options->action != DO_COMMANDS && optind < argc)
        problem = "that option takes no command";
    if (options->routing && options->action != DO_FOLLOW && options->action != DO_LOG)
        problem = "--route goes with --follow or --log";
    if (problem)
        tool_misuse("%s", problem);
    return !problem;
}

static bool obey_and_print(Console *console, const char *text, const Place *place)
{
    Error error;
    bool ok = console_obey(console, text, &error);
    fputs(buffer_text(&console->response), stdout);
    fflush(stdout);
    console->response.length = 0;
    if (!ok)
        diag_report(DIAG_ERROR, place, "%s", error.text);
    return ok;
}

/* A command that fails does not stop those after it. */
static bool obey_input(Console *console)
{
    LineReader *reader = lines_open_fd(STDIN_FILENO, &(LineOptions){.width = LONGEST_COMMAND});
    Line line;
    Error error;
    LineResult result = LINE_READ;
    bool ok = true;
    while ((result = lines_read(reader, &line, &error)) == LINE_READ) {
        const char *text = line.text + strspn(line.text, " ");
        Place place = {.file = "<stdin>", .line = line.number};
        if (*text && *text != '#')
            ok &= obey_and_print(console, text, isatty(STDIN_FILENO) ? NULL : &place);
    }
    if (result == LINE_FAILED)
        diag_error("%s", error.text);
    lines_close(reader);
    return ok && result == LINE_END;
}

/* Without apostrophes, the shell hands over a command in pieces. */
static bool obey_words(Console *console, char *const *words)
{
    if (!*words || (strcmp(*words, "-") == 0 && !words[1]))
        return obey_input(console);
    Buffer text = {0};
    for (; *words; words++)
        buffer_printf(&text, "%s%s", text.length ? " " : "", *words);
    bool ok = obey_and_print(console, buffer_text(&text), NULL);
    buffer_free(&text);
    return ok;
}

/* Jobs that are received make up a run, so that this site's initiators and writers leave them. */
static Queue *open_queue(Action action, const char *system, Error *error)
{
    if (action != DO_RECEIVE)
        return queue_open(system, 0, error);
    char *run = xprintf("receive.%ld", (long)getpid());
    setenv("BATCH370_RUN", run, true);
    free(run);
    return queue_open(system, QUEUE_JOIN_RUN, error);
}

/* On failure, an empty error means that it has been reported. */
static bool act(const Options *options, const char *system, char **argv, Error *error)
{
    if (options->action == DO_SUPERVISE)
        return supervise(system, (uint32_t)options->slot, error);
    if (options->action == DO_TOP && !show_top)
        return tool_become_full(argv, error);
    Console console = {.system = system, .queue = open_queue(options->action, system, error)};
    if (!console.queue)
        return false;
    smf_open_or_warn(&console.smf, system);
    smf_record_purges(&console.smf, console.queue);
    *error = (Error){0};
    bool ok = options->action == DO_COMMANDS  ? obey_words(&console, argv + optind)
              : options->action == DO_RECEIVE ? receive_jobs(&console, error)
              : options->action == DO_TOP
                  ? show_top(&console, error)
                  : print_log(&console, options->routing, options->action == DO_FOLLOW, error);
    smf_close(&console.smf);
    queue_close(console.queue);
    buffer_free(&console.response);
    return ok;
}

int main(int argc, char **argv)
{
    tool_start("oper");
    Options options = {0};
    if (!parse_options(&options, argc, argv))
        return STATUS_MISUSE;
    bool ok = true;
    if (options.action == DO_HELP) {
        print_help();
    } else if (options.action == DO_VERSION) {
        tool_print_version();
    } else {
        Error error;
        char *system = system_open(options.system, &error);
        ok = system && act(&options, system, argv, &error);
        if (!ok && *error.text)
            diag_error("%s", error.text);
        free(system);
    }
    return tool_flush_output() && ok ? STATUS_OK : STATUS_BAD_INPUT;
}
