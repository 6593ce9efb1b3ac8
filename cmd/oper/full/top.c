/* The live view: the queues, tasks and requests, and under them a list of jobs to act on. */
#include "screen.h"

#include "display.h"
#include "follow.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Looking takes the queue's lock, so a long queue is shown only in part, and not too often. */
enum { MOST_JOBS = 1000, REST_MS = 200, CLOCK_MS = 1000 };

typedef struct {
    Console *console;
    Buffer summary;
    JobEntries jobs;
    QueueTotals totals;
    size_t chosen, first_shown;
    Error message; /* the outcome of the last action */
} View;

static bool keep_job(const JobEntry *entry, void *context)
{
    View *view = context;
    *VECTOR_PUSH(&view->jobs) = *entry;
    return view->jobs.count < MOST_JOBS;
}

static bool keep_ended_job(const JobEntry *entry, void *context)
{
    return !job_has_ended(entry->status) || keep_job(entry, context);
}

static bool gather_jobs(View *view, Error *error)
{
    static const JobSet sets[] = {JOBS_RUNNING, JOBS_QUEUED, JOBS_WAITING, JOBS_HELD};
    Queue *queue = view->console->queue;
    JobNumber chosen = view->chosen < view->jobs.count ? view->jobs.items[view->chosen].number : 0;
    view->jobs.count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(sets); i++)
        ok = queue_visit(queue, sets[i], keep_job, view, error);
    if (ok && view->totals.jobs <= MOST_JOBS)
        ok = queue_visit(queue, JOBS_ALL, keep_ended_job, view, error);
    for (size_t i = 0; i < view->jobs.count; i++)
        if (view->jobs.items[i].number == chosen)
            view->chosen = i;
    view->chosen = MIN(view->chosen, MAX(view->jobs.count, 1) - 1);
    return ok;
}

/* DISPLAY's own lines serve, so each is taken from the console's response. */
static bool look(View *view, Error *error)
{
    Console *console = view->console;
    Buffer *out = &console->response;
    out->length = 0;
    buffer_string(out, "Input ");
    bool ok = queue_totals(console->queue, &view->totals, error) &&
              summarize_classes(console, CLASS_INPUT, "", out, error);
    buffer_string(out, "\nOutput");
    ok = ok && summarize_classes(console, CLASS_OUTPUT, "", out, error);
    buffer_byte(out, '\n');
    ok = ok && display_tasks(console, error) && display_requests(console, error) &&
         gather_jobs(view, error);
    view->summary.length = 0;
    buffer_append(&view->summary, out->data, out->length);
    return ok;
}

static void draw_jobs(View *view, int first_row, size_t rows)
{
    Buffer *out = &view->console->response;
    view->first_shown = MIN(view->first_shown, view->chosen);
    if (view->chosen >= view->first_shown + rows)
        view->first_shown = view->chosen - rows + 1;
    for (size_t i = view->first_shown; i < view->jobs.count && i < view->first_shown + rows; i++) {
        const JobEntry *job = &view->jobs.items[i];
        out->length = 0;
        display_job(view->console, job);
        out->length--;
        draw_row(first_row + (int)(i - view->first_shown), buffer_text(out), 0,
                 (i == view->chosen ? A_REVERSE : A_NORMAL) |
                     (job->status.state == JOB_RUNNING ? A_BOLD : A_NORMAL));
    }
}

static void draw(View *view)
{
    const QueueTotals *totals = &view->totals;
    erase();
    char *heading =
        xprintf("batch370   %u jobs: %u running, %u held, %u waiting   queue %u%% full",
                totals->jobs, totals->running, totals->held, totals->waiting, totals->percent_full);
    draw_row(0, heading, 0, A_REVERSE);
    free(heading);
    TextLines lines = {0};
    split_lines(&view->summary, &lines);
    int row = 1;
    for (size_t i = 0; i < lines.count && row < LINES / 2; i++)
        draw_row(row++, lines.items[i], 0, *lines.items[i] == '*' ? A_BOLD : A_NORMAL);
    free(lines.items);
    draw_jobs(view, row + 1, (size_t)MAX(LINES - row - 3, 1));
    draw_row(LINES - 2, view->message.text, 0, A_BOLD);
    draw_row(LINES - 1, "Enter browse  h hold  a release  c cancel  r reply  : command  q quit", 0,
             A_REVERSE);
    refresh();
}

/* The caller frees the answer. */
static char *ask(const char *prompt)
{
    char *answer = xcalloc(1, LONGEST_COMMAND);
    draw_row(LINES - 2, prompt, 0, A_NORMAL);
    echo();
    curs_set(1);
    getnstr(answer, LONGEST_COMMAND - 1);
    curs_set(0);
    noecho();
    return answer;
}

static void obey(View *view, const char *verb, const char *operands)
{
    Console *console = view->console;
    char *command = xprintf("%s%s", verb, operands);
    console->response.length = 0;
    if (*operands && console_obey(console, command, &view->message)) {
        const char *response = buffer_text(&console->response);
        error_set(&view->message, "%.*s", (int)strcspn(response, "\n"), response);
    }
    free(command);
}

static void act_on_job(View *view, int key, const JobEntry *job)
{
    char id[JOB_ID_SIZE];
    job_id_text(job->number, id);
    if (key == 'h' || key == 'a') {
        obey(view, key == 'h' ? "HOLD " : "RELEASE ", id);
    } else if (key == 'c') {
        char *question = xprintf("%s %s? (y/n) ",
                                 job_has_ended(job->status) ? "Throw away the output of" : "Cancel",
                                 job_title(job).text);
        char *operands = xprintf("%s%s", id, job_has_ended(job->status) ? ",OUT" : "");
        draw_row(LINES - 2, question, 0, A_BOLD);
        if (getch() == 'y')
            obey(view, "CANCEL ", operands);
        free(question);
        free(operands);
    } else if (key == '\n' || key == KEY_ENTER) {
        browse_job(view->console, job, &view->message);
    }
}

static void act_on_key(View *view, int key)
{
    view->message = (Error){0};
    if (key == 'r' || key == ':') {
        char *answer = ask(key == 'r' ? "Reply, as nn,text: " : "Command: ");
        obey(view, key == 'r' ? "REPLY " : "", answer);
        free(answer);
    } else if (!move_for_key(key, &view->chosen, view->jobs.count, (size_t)LINES / 2) &&
               view->jobs.count > 0) {
        act_on_job(view, key, &view->jobs.items[view->chosen]);
    }
}

static int next_key(void)
{
    nodelay(stdscr, true);
    int key = getch();
    nodelay(stdscr, false);
    return key;
}

static bool run_view(View *view, Error *error)
{
    Queue *queue = view->console->queue;
    for (;;) {
        if (!queue_begin(queue, error) || !queue_end(queue, look(view, error), error))
            return false;
        draw(view);
        int key = next_key();
        if (key == 'q')
            return true;
        if (key != ERR) {
            act_on_key(view, key);
            continue;
        }
        struct pollfd keyboard = {STDIN_FILENO, POLLIN, 0};
        if (poll(&keyboard, 1, REST_MS) == 0 &&
            !queue_wait(queue, &keyboard, 1, view->totals.running ? CLOCK_MS : -1, error))
            return false;
        if (keyboard.revents & (POLLHUP | POLLERR))
            return true;
    }
}

bool show_top(Console *console, Error *error)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return error_set(error, "--top needs a terminal; try oper 'D A' or oper --follow");
    setlocale(LC_CTYPE, "");
    SCREEN *screen = newterm(NULL, stdout, stdin);
    if (!screen)
        return error_set(error, "--top does not know this kind of terminal; see $TERM");
    cbreak();
    noecho();
    keypad(stdscr, true);
    curs_set(0);
    View view = {.console = console};
    bool ok = run_view(&view, error);
    endwin();
    delscreen(screen);
    buffer_free(&view.summary);
    free(view.jobs.items);
    return ok;
}
