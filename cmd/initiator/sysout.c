/* Registers SYSOUT with the queue, and passes the internal reader's cards to jclparse. */
#include "sysout.h"

#include "allocate.h"
#include "listing.h"

#include "base/file.h"
#include "queue/output.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

bool sysout_register(Run *run, Dd *dd, size_t index, Error *error)
{
    if (allocate_is_internal_reader(dd)) {
        dd->jfcb.allocated_path = run_file(run, "reader", index);
        return true;
    }
    const Sct *sct = &run_step(run)->sct;
    Printing printing = dd->siot.printing;
    Sysout sysout = {
        .copies = (uint8_t)MIN(printing.copies, run_is_confined(run) ? 1 : UINT8_MAX),
        .needs = {.output_class = printing.output_class, .held = printing.hold == ANSWER_YES}};
    OutputNeeds *needs = &sysout.needs;
    copy_string(sysout.step, sizeof sysout.step, *sct->procedure ? sct->caller : sct->name);
    copy_string(sysout.procedure_step, sizeof sysout.step, *sct->procedure ? sct->name : "");
    copy_string(sysout.ddname, sizeof sysout.ddname, dd->siot.name);
    copy_string(sysout.program, sizeof sysout.program, printing.writer);
    copy_string(needs->destination, sizeof needs->destination, printing.destination);
    copy_string(needs->forms, sizeof needs->forms, printing.form);
    copy_string(needs->fcb, sizeof needs->fcb, printing.fcb);
    copy_string(needs->ucs, sizeof needs->ucs, printing.ucs);
    if (!queue_add_sysout(run->queue, run->number, &sysout, error))
        return false;
    char *path = spool_path(run->worker->options->system, run->number, sysout.file);
    dd->siot.spool_number = sysout.file;
    dd->jfcb.allocated_path = arena_strdup(&run->job.arena, path);
    free(path);
    return true;
}

bool sysout_flush(const Run *run, Error *error)
{
    const DdList *dds = &run_step(run)->dds;
    for (const Dd *dd = dds->items; dd && dd < dds->items + dds->count; dd++)
        if (dd->siot.kind == DD_SYSOUT && dd->siot.spool_number && !dd->siot.disposed &&
            !queue_flush_spool(run->queue, run->number, dd->siot.spool_number, error))
            return false;
    return true;
}

uint64_t sysout_bytes(const Run *run)
{
    SysoutList list = {0};
    uint64_t bytes = 0;
    Error unused;
    queue_list_sysouts(run->queue, run->number, &list, &unused);
    for (size_t i = 0; i < list.count; i++) {
        const Sysout *sysout = &list.items[i];
        char *path = spool_path(run->worker->options->system, run->number, sysout->file);
        struct stat file;
        bytes += stat(path, &file) == 0 ? (uint64_t)file.st_size : sysout->bytes;
        free(path);
    }
    free(list.items);
    return bytes;
}

static bool write_as_text(Run *run, const char *from_path, const char *to_path, Error *error)
{
    Location from = location_of(LOCATION_SPOOL, from_path),
             to = location_of(LOCATION_HOST, to_path);
    from.codepage = to.codepage = &run->codepage;
    to.format = FORMAT_TEXT;
    RecordReader *reader = reader_open(&from, 1, error);
    RecordWriter *writer = reader ? writer_open(&to, reader_attributes(reader), error) : NULL;
    bool ok = writer && records_copy(reader, writer, error);
    reader_close(reader);
    if (!ok)
        writer_abandon(writer);
    return ok && writer_close(writer, error);
}

static pid_t start_reader(Run *run, int cards, int lines, Error *error)
{
    Arena *arena = &run->job.arena;
    char id[JOB_ID_SIZE];
    char *path = arena_printf(arena, "%s/bin/jclparse", tool_home());
    char *const arguments[] = {
        path,
        arena_printf(arena, "--system=%s", run->worker->options->system),
        arena_printf(arena, "--parent=%s", job_id_text(run->number, id)),
        "--reader=INTRDR",
        NULL,
    };
    if (run->worker->run_name)
        setenv(RUN_VARIABLE, run->worker->run_name, true);
    ChildProcess process = {path, arguments, environ, cards, lines, STDERR_FILENO, NULL, NULL};
    pid_t pid = child_spawn(&process, error);
    unsetenv(RUN_VARIABLE);
    return pid;
}

static void note_jobs(Run *run, int lines)
{
    FILE *input = fdopen(lines, "r");
    char *line = NULL;
    size_t size = 0;
    while (input && getline(&line, &size, input) > 0) {
        char id[JOB_ID_SIZE];
        JobNumber number;
        Error unused;
        if (!job_line_parse(line, &number, &unused))
            continue;
        *VECTOR_PUSH(&run->worker->submitted) = number;
        listing_log(run, "%s SUBMITTED THROUGH THE INTERNAL READER", job_id_text(number, id));
    }
    free(line);
    if (input)
        fclose(input);
}

static bool read_in(Run *run, const char *path, Error *error)
{
    int cards = open(path, O_RDONLY | O_CLOEXEC), lines[2], status = 0;
    if (cards < 0 || pipe2(lines, O_CLOEXEC) != 0) {
        error_errno(error, "cannot start the internal reader");
        close(cards);
        return false;
    }
    pid_t pid = start_reader(run, cards, lines[1], error);
    close(cards);
    close(lines[1]);
    note_jobs(run, lines[0]);
    return pid > 0 && ((waitpid(pid, &status, 0) == pid && status == 0) ||
                       error_set(error, "the internal reader could not read all of its cards"));
}

bool sysout_submit(Run *run, const Dd *dd, Error *error)
{
    const char *written = dd->jfcb.allocated_path;
    const char *text = arena_printf(&run->job.arena, "%s.jcl", written);
    struct stat file;
    if (stat(written, &file) != 0)
        return true;
    return write_as_text(run, written, text, error) && remove_tree(written, error) &&
           ((stat(text, &file) == 0 && file.st_size == 0) || read_in(run, text, error));
}
