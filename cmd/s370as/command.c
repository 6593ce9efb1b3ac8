/* The assembler as a command: host files in and out. No output file appears unless it is whole. */
#include "command.h"

#include "base/diag.h"
#include "base/file.h"
#include "base/tool.h"
#include "library.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LISTING_CHUNK = 64 * 1024 };

typedef struct {
    const Command *command;
    SearchList libraries;
    char *shipped_macros;
    NewFile listing;
    Buffer unwritten; /* of the listing */
    bool listing_begun, listing_failed;
    Error listing_error;
} Session;

static bool is_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

static MemberResult find_member(void *context, const char *name, CardFile *member, Error *error)
{
    const Session *session = context;
    return search_read(&session->libraries, name, member, error);
}

static void flush_listing(Session *session)
{
    const char *path = session->command->listing;
    int fd = is_stream(path) ? STDOUT_FILENO : session->listing.fd;
    if (!session->listing_failed &&
        !write_all(fd, session->unwritten.data, session->unwritten.length))
        session->listing_failed = !error_errno(&session->listing_error, "%s", path);
    session->unwritten.length = 0;
}

static void print_to_file(void *context, Span line)
{
    Session *session = context;
    Buffer *out = &session->unwritten;
    char control = line.text[0];
    if (control == '1' && session->listing_begun)
        buffer_byte(out, '\f');
    buffer_fill(out, '\n', control == '-' ? 2 : control == '0');
    session->listing_begun = true;
    append_utf8(out, (Span){line.text + 1, line.length - 1}, session->command->options.page);
    buffer_byte(out, '\n');
    if (out->length > LISTING_CHUNK)
        flush_listing(session);
}

static bool add_directory(Session *session, const char *path, Error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return error_errno(error, "%s", path);
    if (!S_ISDIR(status.st_mode))
        return error_set(error, "%s is not a directory of macros", path);
    Location location = location_of(LOCATION_HOST, path);
    location.codepage = session->command->options.page;
    return search_add(&session->libraries, &location, error);
}

static bool open_libraries(Session *session, Error *error)
{
    const Command *command = session->command;
    for (size_t i = 0; i < command->directories.count; i++)
        if (!add_directory(session, command->directories.items[i], error))
            return false;
    session->shipped_macros = xprintf("%s/sys1/maclib", tool_home());
    return command->no_shipped_macros || access(session->shipped_macros, F_OK) != 0 ||
           add_directory(session, session->shipped_macros, error);
}

static bool spares_source(const char *source, const char *output, Error *error)
{
    struct stat in, out;
    bool same = output && !is_stream(output) && !is_stream(source) && stat(source, &in) == 0 &&
                stat(output, &out) == 0 && S_ISREG(in.st_mode) && in.st_dev == out.st_dev &&
                in.st_ino == out.st_ino;
    return !same || error_set(error, "%s is the source, and would be overwritten", output);
}

static bool write_deck(const char *path, const Buffer *deck, Error *error)
{
    if (!is_stream(path))
        return file_replace(path, deck->data, deck->length, false, error);
    return write_all(STDOUT_FILENO, deck->data, deck->length) ||
           error_errno(error, "standard output");
}

static bool finish_listing(Session *session, Error *error)
{
    flush_listing(session);
    if (session->listing_failed)
        *error = session->listing_error;
    return !session->listing_failed && (is_stream(session->command->listing) ||
                                        newfile_commit(&session->listing, false, error));
}

/* `sound` is whether the program assembled with no more than warnings. */
static bool assemble_files(Session *session, CardFile *source, bool *sound, Error *error)
{
    const Command *command = session->command;
    if (!spares_source(command->source, command->output, error) ||
        !spares_source(command->source, command->listing, error) ||
        !open_libraries(session, error) ||
        !cards_read(source, command->source, command->options.page, error) ||
        (command->listing && !is_stream(command->listing) &&
         !newfile_open(&session->listing, command->listing, error)))
        return false;
    Surroundings surroundings = {.context = session,
                                 .read_member = find_member,
                                 .print = command->listing ? print_to_file : NULL};
    Outcome outcome = assemble(source, &command->options, &surroundings);
    *sound = outcome.severity <= SEVERITY_WARNING && !outcome.abandoned;
    bool wanted = command->output && (*sound || (command->force && !outcome.abandoned));
    bool good = (!command->listing || finish_listing(session, error)) &&
                (!wanted || write_deck(command->output, &outcome.deck, error));
    buffer_free(&outcome.deck);
    return good;
}

int run_command(const Command *command)
{
    Session session = {.command = command, .listing.fd = -1};
    CardFile source = {0};
    Error error;
    bool sound = false;
    bool done = assemble_files(&session, &source, &sound, &error);
    Place place = {source.name, source.failed_line, source.failed_column, NULL};
    if (!done)
        diag_report(DIAG_ERROR, source.failed_line ? &place : NULL, "%s", error.text);
    newfile_abandon(&session.listing);
    cards_free(&source);
    search_free(&session.libraries);
    free(session.shipped_macros);
    buffer_free(&session.unwritten);
    return done && sound ? STATUS_OK : STATUS_BAD_INPUT;
}
