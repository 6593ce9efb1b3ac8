/* Sets the reader up, and passes each job on to the queue or to a printer. */
#include "reader.h"

#include "base/tool.h"
#include "system/directory.h"

#include <pwd.h>
#include <stdlib.h>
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
    if (!reader->system && !settings->checking)
        return false;
    return settings_load_defaults(settings, &options->defaults, error) &&
           (settings->checking || (submitter_open(&reader->submitter, reader->system, error) &&
                                   (!options->parent || inherit(reader, error))));
}

static void finish_job(Reader *reader, Interpreter *in)
{
    if (reader->options->mode == MODE_QUEUE)
        reader->failed |= !submitter_add(&reader->submitter, in);
    else
        reader->failed |= in->job.jct.jcl_error;
}

bool reader_read(Reader *reader, LineReader *lines, const char *name)
{
    const Settings *settings = &reader->options->settings;
    Input input = {settings, {.reader = lines, .file = name}, .warnings = settings->warnings};
    for (bool more = true; more && !reader->submitter.failed;) {
        Interpreter in;
        more = interpreter_read_job(&in, &input);
        report_print(&in.report);
        if (more)
            finish_job(reader, &in);
        else
            reader->failed |= in.report.errors > 0;
        interpreter_free(&in);
    }
    lines_close(lines);
    return input.has_had_job;
}

LineOptions reader_line_options(Reader *reader)
{
    const Settings *settings = &reader->options->settings;
    return (LineOptions){.page = &settings->page,
                         .before_wait = settings->checking ? NULL : submitter_flush,
                         .context = &reader->submitter};
}

static void read_file(Reader *reader, const char *path)
{
    Error error;
    LineOptions options = reader_line_options(reader);
    LineReader *lines = lines_open(path, &options, &error);
    if (lines) {
        reader_read(reader, lines, same(path, "-") ? "<stdin>" : path);
    } else {
        diag_error("%s", error.text);
        reader->failed = true;
    }
}

int reader_run(Options *options)
{
    Reader reader = {.options = options};
    Error error;
    if (!set_up(&reader, &error)) {
        diag_error("%s", error.text);
        reader.failed = true;
    } else if (!options->files.count) {
        read_file(&reader, "-");
    } else {
        for (size_t i = 0; i < options->files.count; i++)
            read_file(&reader, options->files.items[i]);
    }
    reader.failed |= !submitter_close(&reader.submitter);
    reader.failed |= !tool_flush_output();
    free(reader.system);
    return reader.failed ? STATUS_BAD_INPUT : STATUS_OK;
}
