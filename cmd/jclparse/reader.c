/* Sets the reader up, and passes each job on to the queue or to a printer. */
#include "reader.h"

#include "base/tool.h"
#include "submit/batch.h"
#include "submit/command.h"
#include "submit/hot.h"
#include "system/directory.h"

#include <pwd.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void find_user(char user[JOB_NAME_SIZE])
{
    const char *login = getenv("LOGNAME");
    login = login ? login : getenv("USER");
    const struct passwd *entry = login ? NULL : getpwuid(getuid());
    name_from_text(user, login ? login : entry ? entry->pw_name : "");
    if (!*user)
        name_from_text(user, "USER");
}

/* A job from the internal reader runs as the job that wrote it did. */
static bool inherit(Reader *reader, Error *error)
{
    Settings *settings = &reader->options->settings;
    Job parent = {0};
    bool loaded = queue_load(reader->submitter.queue, reader->options->parent, &parent, error);
    const char *name = settings->submission.reader;
    loaded = loaded && settings_adopt(settings, &parent.jct.submission, error);
    settings->submission.reader = name;
    settings->submission.parent = reader->options->parent;
    job_free(&parent);
    return loaded;
}

static bool set_up(Reader *reader, Error *error)
{
    Options *options = reader->options;
    Settings *settings = &options->settings;
    if (!*settings->submission.user)
        find_user(settings->submission.user);
    /* A check reads a system directory if there is one, and never makes it. */
    reader->system = (settings->checking ? system_locate : system_open)(options->system, error);
    settings->system = reader->system;
    settings->command = settings->checking ? NULL : command_issue;
    if (!reader->system && !settings->checking)
        return false;
    return settings_load_defaults(settings, &options->defaults, error) &&
           (settings->checking || (submitter_open(&reader->submitter, reader->system, error) &&
                                   (!options->parent || inherit(reader, error))));
}

static void read_jobs(Reader *reader, Input *input)
{
    bool checking = input->settings->checking;
    for (bool more = true; more && !reader->submitter.failed;) {
        Interpreter in;
        more = interpreter_read_job(&in, input);
        if (checking && more) {
            results_job(&reader->results, &in);
        } else if (checking) {
            results_report(&reader->results, &in.report);
        } else {
            report_print(&in.report);
            reader->failed |= more ? !submitter_add(&reader->submitter, &in) : in.report.errors > 0;
        }
        interpreter_free(&in);
    }
}

void reader_read(Reader *reader, LineReader *lines, const char *name)
{
    const Options *options = reader->options;
    const Settings *settings = &options->settings;
    Input input = {settings,
                   {.reader = lines, .file = name, .is_input = true},
                   .warnings = settings->warnings};
    if (options->spools)
        reader->failed |= !batch_store(&reader->submitter, settings, &input.deck);
    else
        read_jobs(reader, &input);
    lines_close(lines);
    if (options->interprets)
        reader->failed |= !batch_interpret(&reader->submitter, settings);
}

static bool pass_lines_on(void *context, Error *error)
{
    (void)error;
    submitter_flush(context);
    return true;
}

static void read_file(Reader *reader, const char *path)
{
    const Settings *settings = &reader->options->settings;
    LineOptions options = {&settings->page, .wait = settings->checking ? NULL : pass_lines_on,
                           .context = &reader->submitter};
    Error error;
    /* Opening a FIFO waits for its writer. */
    struct stat status;
    if (reader->submitter.held && stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        submitter_flush(&reader->submitter);
    LineReader *lines = lines_open(path, &options, &error);
    if (lines) {
        reader_read(reader, lines, same(path, "-") ? "<stdin>" : path);
    } else {
        diag_error("%s", error.text);
        reader->failed = true;
    }
}

static void read_files(Reader *reader)
{
    const TextList *files = &reader->options->files;
    for (size_t i = 0; i < MAX(files->count, (size_t)1); i++)
        read_file(reader, files->count ? files->items[i] : "-");
}

static bool read_all_input(Reader *reader, Error *error)
{
    const Options *options = reader->options;
    if (options->settings.checking) {
        results_begin(&reader->results, options);
        read_files(reader);
        reader->failed |= !results_end(&reader->results);
        return true;
    }
    if (options->interprets)
        reader->failed |= !batch_interpret(&reader->submitter, &options->settings);
    if (options->hot || options->listens) {
        bool sound = options->hot ? hot_read(reader, options->hot, error)
                                  : hot_listen(reader, (uint16_t)options->port, error);
        /* A bad deck was its sender's failure, not the reader's. */
        reader->failed = false;
        return sound;
    }
    if (options->spools || !options->interprets)
        read_files(reader);
    return true;
}

int reader_run(Options *options)
{
    Reader reader = {.options = options};
    Error error;
    if (!set_up(&reader, &error) || !read_all_input(&reader, &error)) {
        diag_error("%s", error.text);
        reader.failed = true;
    }
    reader.failed |= !submitter_close(&reader.submitter);
    reader.failed |= !tool_flush_output();
    free(reader.system);
    return reader.failed ? STATUS_BAD_INPUT : STATUS_OK;
}
