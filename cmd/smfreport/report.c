/* Reads SMF's files, and hands the chosen records to a format. */
#include "report.h"

#include "base/diag.h"
#include "base/file.h"
#include "base/memory.h"
#include "smf/block.h"
#include "smf/smf.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* A full file, and the writes that were on their way when it was switched. */
static const size_t LARGEST_FILE = (size_t)SMF_LARGEST_SIZE / 2 * 3;

static bool take_record(void *context, const uint8_t *record, size_t length, Error *error)
{
    Report *report = context;
    Row *row = &report->row;
    if (report->has_types && !report->types[record[SMF_TYPE]])
        return true;
    row_decode(row, record, length);
    if ((report->job && fnmatch(report->job, row_cell(row, COLUMN_JOB), FNM_CASEFOLD) != 0) ||
        (report->since && strcmp(row_cell(row, COLUMN_TIME), report->since) < 0))
        return true;
    return report->format->put(report, record, length, error);
}

static bool take_data(Report *report, const char *path, const Buffer *data, Error *error)
{
    size_t skipped = 0;
    if (!smf_blocks_read(data->data, data->length, take_record, report, &skipped, error))
        return error_prefix(error, "%s", path);
    if (skipped)
        diag_warning("%s: skipped %zu bytes that were torn or damaged", path, skipped);
    return true;
}

static bool take_file(Report *report, const char *path, Error *error)
{
    Buffer data = {0};
    bool ok = file_read(path, LARGEST_FILE, &data, error);
    if (ok && data.length && !smf_blocks_are_marked(data.data, data.length))
        ok = error_set(error, "%s is not an SMF file, as " SMF_CURRENT_NAME " is", path);
    ok = ok && take_data(report, path, &data, error);
    buffer_free(&data);
    return ok;
}

static bool read_if_there(const char *path, Buffer *data, Error *error)
{
    return file_read(path, LARGEST_FILE, data, error) || error->code == ENOENT;
}

static bool begins_with(const Buffer *data, const Buffer *start)
{
    return start->length && data->length >= start->length &&
           memcmp(data->data, start->data, start->length) == 0;
}

/* The newer is read first. If a switch comes between the two, it is then met again, not missed. */
static bool take_system(Report *report, const char *system, Error *error)
{
    char *current_path = xprintf("%s/" SMF_CURRENT_NAME, system);
    char *old_path = xprintf("%s/" SMF_OLD_NAME, system);
    Buffer current = {0};
    Buffer old = {0};
    bool ok = read_if_there(current_path, &current, error) &&
              read_if_there(old_path, &old, error) && take_data(report, old_path, &old, error) &&
              (begins_with(&old, &current) || take_data(report, current_path, &current, error));
    buffer_free(&current);
    buffer_free(&old);
    free(current_path);
    free(old_path);
    return ok;
}

bool report_write(Report *report, const char *system, char *const *files, Error *error)
{
    const Format *format = report->format;
    Error second;
    if (format->begin && !format->begin(report, error))
        return false;
    bool ok = *files || take_system(report, system, error);
    for (; ok && *files; files++)
        ok = take_file(report, *files, error);
    if (format->end && !format->end(report, ok, ok ? error : &second))
        ok = false;
    row_free(&report->row);
    return ok;
}
