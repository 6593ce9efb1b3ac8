/* Printing and following the log, across switches of its files. */
#include "follow.h"

#include "base/number.h"
#include "queue/monitor.h"
#include "system/log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ROUTING_CODES = 16, RECENT_BYTES = 2048, POLL_WITHOUT_WATCH = 200 };

bool parse_routing_codes(const char *text, unsigned *routing)
{
    char *list = xstrdup(text);
    bool ok = true;
    for (char *rest = list; ok && rest;) {
        uint64_t code = 0;
        ok = parse_number(strsep(&rest, ","), ROUTING_CODES, &code) && code > 0;
        *routing |= 1U << (ROUTING_CODES - code);
    }
    free(list);
    return ok;
}

typedef struct {
    Console *console;
    unsigned routing;
    bool is_console; /* and so obeys STOPMN */
    char *path;
    FILE *file;
} Tail;

static bool is_wanted(const Tail *tail, const char *line)
{
    if (strlen(line) < LOG_TEXT_AT)
        return false;
    if (tail->routing && !(strtoul(line + LOG_ROUTING_AT, NULL, 16) & tail->routing))
        return false;
    bool is_job_name = strstr(line, " IEF403I ") || strstr(line, " IEF404I ");
    return !tail->is_console || !is_job_name ||
           monitor_is_on(tail->console->queue, MONITOR_JOBNAMES);
}

/* A line that is still being written is left for the next time. */
static void print_new_lines(const Tail *tail)
{
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length = 0; tail->file && (length = getline(&line, &capacity, tail->file)) > 0;) {
        if (line[length - 1] != '\n') {
            fseeko(tail->file, -length, SEEK_CUR);
            break;
        }
        if (is_wanted(tail, line))
            fputs(line, stdout);
    }
    if (tail->file)
        clearerr(tail->file);
    free(line);
}

static bool has_switched(const Tail *tail)
{
    struct stat named;
    struct stat opened;
    return stat(tail->path, &named) == 0 &&
           (!tail->file ||
            (fstat(fileno(tail->file), &opened) == 0 && opened.st_ino != named.st_ino));
}

static void open_file(Tail *tail, const char *path)
{
    print_new_lines(tail);
    if (tail->file)
        fclose(tail->file);
    tail->file = fopen(path, "re");
}

static void skip_to_recent_lines(const Tail *tail)
{
    if (!tail->file || fseeko(tail->file, -RECENT_BYTES, SEEK_END) != 0)
        return;
    for (int byte = 0; byte != '\n' && byte != EOF;)
        byte = getc(tail->file);
}

static bool follow_log(Tail *tail, Error *error)
{
    /* The directory is watched only for a new log, since the queue's files are there too. */
    struct pollfd events[] = {{inotify_init1(IN_CLOEXEC | IN_NONBLOCK), POLLIN, 0},
                              {STDOUT_FILENO, 0, 0}};
    int watch = events[0].fd;
    bool watched = inotify_add_watch(watch, tail->console->system, IN_CREATE) >= 0;
    inotify_add_watch(watch, tail->path, IN_MODIFY);
    open_file(tail, tail->path);
    skip_to_recent_lines(tail);
    while (!events[1].revents) {
        if (has_switched(tail)) {
            inotify_add_watch(watch, tail->path, IN_MODIFY);
            open_file(tail, tail->path);
        }
        print_new_lines(tail);
        if (fflush(stdout) != 0)
            break;
        poll(events, COUNT_OF(events), watched ? -1 : POLL_WITHOUT_WATCH);
        for (char discarded[BUFSIZ]; read(watch, discarded, sizeof discarded) > 0;)
            continue;
    }
    close(watch);
    return !ferror(stdout) || error_set(error, "cannot write standard output");
}

bool print_log(Console *console, unsigned routing, bool follow, Error *error)
{
    Tail tail = {console, routing, follow, xprintf("%s/" LOG_NAME, console->system), NULL};
    bool ok = true;
    if (follow) {
        ok = follow_log(&tail, error);
    } else {
        char *old_path = xprintf("%s/" OLD_LOG_NAME, console->system);
        open_file(&tail, old_path);
        open_file(&tail, tail.path);
        print_new_lines(&tail);
        free(old_path);
    }
    if (tail.file)
        fclose(tail.file);
    free(tail.path);
    return ok;
}
