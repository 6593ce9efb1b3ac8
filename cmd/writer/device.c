/* Opening, ending and delivering documents, and knowing when they are safe. */
#include "device.h"

#include "base/file.h"
#include "bundle.h"
#include "command.h"
#include "data/name.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum { TO_STREAM, TO_FILE, TO_PIPE, TO_DIRECTORY, TO_COMMAND, TO_BUNDLE } Outlet;
typedef enum { SPAN_ALL, SPAN_JOB, SPAN_SECTION } Span;

struct Device {
    Target target;
    const Format *format;
    Outlet outlet; /* the first three are standard output, by what it turns out to be */
    Span span;     /* of a document */
    FILE *shared;  /* for SPAN_ALL */
    Document document;
    char *name; /* of the document in hand, in a directory or a bundle */
    unsigned sections;
    NewFile file;
    Bundle *bundle;
    bool unsettled, failed;
    Error failure;
};

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}

bool is_bundle_path(const char *path)
{
    static const char *const suffixes[] = {".zip", ".tar",     ".tar.gz",
                                           ".tgz", ".tar.bz2", ".tar.xz"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (ends_with(path, suffixes[i]))
            return true;
    return false;
}

static Outlet outlet_of(const Target *target)
{
    if (target->command)
        return TO_COMMAND;
    if (target->path)
        return is_bundle_path(target->path) ? TO_BUNDLE : TO_DIRECTORY;
    struct stat status;
    if (fstat(STDOUT_FILENO, &status) != 0)
        return TO_STREAM;
    return S_ISREG(status.st_mode) ? TO_FILE : S_ISFIFO(status.st_mode) ? TO_PIPE : TO_STREAM;
}

Device *device_open(const Target *target, unsigned max_rc)
{
    Device *device = xcalloc(1, sizeof *device);
    device->target = *target;
    device->format = format_of(target->format);
    device->outlet = outlet_of(target);
    device->document.max_rc = max_rc;
    if (device->outlet <= TO_PIPE)
        device->shared = stdout;
    else
        device->span = device->outlet == TO_BUNDLE && !format_is_whole(target->format)
                           ? SPAN_SECTION
                           : SPAN_JOB;
    return device;
}

Device *device_over(FILE *stream)
{
    Device *device = xcalloc(1, sizeof *device);
    device->format = format_of(OUTPUT_TEXT);
    device->shared = stream;
    return device;
}

const Target *device_target(const Device *device)
{
    return &device->target;
}

void device_fail(Device *device, const Error *error)
{
    if (!device->failed)
        device->failure = *error;
    device->failed = true;
}

bool device_has_failed(const Device *device, Error *error)
{
    if (device->failed)
        *error = device->failure;
    return device->failed;
}

static void check_stream(Device *device)
{
    if (device->failed || !ferror_unlocked(device->document.stream))
        return;
    const char *name = device->outlet == TO_DIRECTORY      ? device->name
                       : device->document.stream == stdout ? "standard output"
                                                           : "a temporary file";
    Error error;
    error_errno(&error, "cannot write %s", name);
    device_fail(device, &error);
}

static bool is_writing(const Device *device)
{
    return device->document.stream && !device->failed;
}

static void call(Device *device, void (*operation)(Document *))
{
    if (!is_writing(device) || !operation)
        return;
    operation(&device->document);
    check_stream(device);
}

static void flush_stream(Document *document)
{
    fflush(document->stream);
}

/* Documents */

/* JOB00001.NAME, and after that the entry's number for a part that lacks the messages. */
static char *name_document(const Device *device, const Section *section)
{
    const Printout *printout = device->document.printout;
    char id[JOB_ID_SIZE];
    char escaped[ESCAPED_NAME_SIZE];
    Buffer name = {0};
    if (device->outlet == TO_DIRECTORY)
        buffer_printf(&name, "%s%s", device->target.path,
                      ends_with(device->target.path, "/") ? "" : "/");
    name_escape(escaped, printout->entry.name);
    buffer_printf(&name, "%s%s%s", job_id_text(printout->entry.number, id), *escaped ? "." : "",
                  escaped);
    if (!printout_messages(printout) && printout->outputs.count > 0)
        buffer_printf(&name, ".%" PRIu32, printout->outputs.items[0].id);
    if (section) {
        name_escape(escaped, section->name.text);
        buffer_printf(&name, "/%03u.%s", device->sections, escaped);
    }
    buffer_printf(&name, ".%s", device->format->suffix);
    return buffer_text(&name);
}

static FILE *open_stream(Device *device, Error *error)
{
    if (device->shared)
        return device->shared;
    if (device->outlet != TO_DIRECTORY)
        return scratch_file(error);
    if (access(device->target.path, F_OK) != 0 &&
        !(make_directories(device->target.path, ACCESSPERMS, error) &&
          sync_parent(device->target.path, error)))
        return NULL;
    if (!newfile_open(&device->file, device->name, error))
        return NULL;
    FILE *stream = fdopen(fcntl(device->file.fd, F_DUPFD_CLOEXEC, 0), "w");
    if (!stream) {
        error_errno(error, "cannot write %s", device->name);
        newfile_abandon(&device->file);
    }
    return stream;
}

static void open_document(Device *device, const Section *section)
{
    if (device->failed || device->document.stream)
        return;
    Error error;
    free(device->name);
    device->name = name_document(device, section);
    device->document.stream = open_stream(device, &error);
    if (device->document.stream)
        call(device, device->format->open);
    else
        device_fail(device, &error);
}

static bool deliver(Device *device, Error *error)
{
    Document *document = &device->document;
    if (device->outlet == TO_DIRECTORY)
        return newfile_commit(&device->file, true, error);
    if (device->outlet == TO_COMMAND)
        return command_run(&(Command){.text = device->target.command,
                                      .input = document->stream,
                                      .printout = document->printout},
                           error);
    if (!device->bundle)
        device->bundle = bundle_open(device->target.path, error);
    return device->bundle && bundle_add(device->bundle, device->name, document->stream, error);
}

static void close_document(Device *device)
{
    const Format *format = device->format;
    Document *document = &device->document;
    Error error;
    if (!document->stream)
        return;
    if (format->close && !format->close(document, &error))
        device_fail(device, &error);
    call(device, flush_stream);
    if (!device->shared) {
        if (!device->failed && !deliver(device, &error))
            device_fail(device, &error);
        if (device->outlet == TO_DIRECTORY)
            newfile_abandon(&device->file);
        fclose(document->stream);
    }
    document->stream = NULL;
}

/* Writing */

void device_begin_job(Device *device, const Printout *printout)
{
    device->document.printout = printout;
    device->sections = 0;
    if (device->span != SPAN_SECTION)
        open_document(device, NULL);
    call(device, device->format->begin_job);
}

void device_begin_section(Device *device, const Section *section)
{
    device->sections++;
    device->unsettled = true;
    if (device->span == SPAN_SECTION)
        open_document(device, section);
    if (is_writing(device) && device->format->begin_section)
        device->format->begin_section(&device->document, section);
}

void device_line(Device *device, const Line *line)
{
    if (!is_writing(device))
        return;
    device->format->line(&device->document, line);
    check_stream(device);
}

bool device_record(Device *device, const Attributes *attributes, const Record *record)
{
    if (!device->format->record)
        return false;
    if (is_writing(device)) {
        device->format->record(&device->document, attributes, record);
        check_stream(device);
    }
    return true;
}

void device_end_section(Device *device)
{
    call(device, device->format->end_section);
    if (device_keeps_sections(device))
        call(device, flush_stream);
    if (device->span == SPAN_SECTION)
        close_document(device);
}

void device_flush(Device *device)
{
    call(device, device->format->flush);
    call(device, flush_stream);
}

void device_end_job(Device *device)
{
    call(device, device->format->end_job);
    call(device, flush_stream);
    if (device->span != SPAN_ALL)
        close_document(device);
    device->document.printout = NULL;
}

/* Safety */

bool device_holds_all(const Device *device)
{
    return device->outlet == TO_BUNDLE ||
           (device->shared && format_is_whole(device->target.format));
}

/* Not so a pipe: its reader may have thrown away all that it took. */
bool device_keeps_sections(const Device *device)
{
    return device->outlet == TO_FILE && !device_holds_all(device);
}

bool device_settles_slowly(const Device *device)
{
    return device->outlet == TO_FILE || device->outlet == TO_PIPE;
}

/*
 * A short listing fits in the pipe whether or not anyone wants it. So this waits for the reader to
 * take it or to go; but not for ever, since some read only when the writer has ended.
 */
static bool await_reader(Error *error)
{
    enum { FIRST_PAUSE = 50 * 1000, LAST_PAUSE = 500 * 1000 * 1000 }; /* nanoseconds */
    struct pollfd output = {.fd = STDOUT_FILENO};
    bool reader_gone = false;
    for (long pause = FIRST_PAUSE; pause < 2 * LAST_PAUSE; pause *= 2) {
        int unread = 0;
        if (ioctl(STDOUT_FILENO, FIONREAD, &unread) != 0 || unread == 0)
            break;
        if (reader_gone)
            return error_code(error, EPIPE, "cannot write standard output: %s", strerror(EPIPE));
        reader_gone = ppoll(&output, 1, &(struct timespec){.tv_nsec = pause}, NULL) > 0;
    }
    return true;
}

bool device_settle(Device *device, Error *error)
{
    if (!device->unsettled)
        return true;
    bool ok = true;
    if (device->outlet == TO_PIPE)
        ok = !device_has_failed(device, error) && await_reader(error);
    else if (device->outlet == TO_FILE && fdatasync(STDOUT_FILENO) != 0 && errno != EINVAL)
        ok = error_errno(error, "cannot write standard output");
    device->unsettled = !ok;
    return ok;
}

bool device_close(Device *device, Error *error)
{
    close_document(device);
    device->unsettled |= device_holds_all(device);
    bool ok = !device_has_failed(device, error) && device_settle(device, error);
    if (device->bundle)
        ok = bundle_close(device->bundle, ok, error);
    free(device->name);
    free(device);
    return ok;
}
