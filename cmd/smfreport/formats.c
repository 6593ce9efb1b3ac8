/* The report as a table, as CSV, and as a data set of the records themselves. */
#include "report.h"

#include "base/memory.h"
#include "data/records.h"

#include <stdio.h>
#include <string.h>

/* A negative width is flush left. */
static const struct {
    Column column;
    const char *heading;
    int width;
} table_columns[] = {
    {COLUMN_TIME, "TIME", -22},     {COLUMN_TYPE, "TYPE", 4},  {COLUMN_EVENT, "EVENT", -5},
    {COLUMN_JOB, "JOB", -8},        {COLUMN_STEP, "STEP", -8}, {COLUMN_PROGRAM, "PROGRAM", -8},
    {COLUMN_STATUS, "STATUS", -11}, {COLUMN_CPU, "CPU", 8},    {COLUMN_EXCPS, "EXCPS", 7},
};

/* These follow as name=value, where a record has them. */
static const Column table_details[] = {
    COLUMN_JOB_ID, COLUMN_CLASS,  COLUMN_ACCOUNT, COLUMN_LINES, COLUMN_DDNAME,
    COLUMN_DSNAME, COLUMN_MEMBER, COLUMN_VOLUME,  COLUMN_TAPES, COLUMN_DISKS,
};

static bool begin_table(Report *report, Error *error)
{
    (void)report, (void)error;
    for (size_t i = 0; i < COUNT_OF(table_columns); i++)
        printf("%*s ", table_columns[i].width, table_columns[i].heading);
    puts("DETAILS");
    return true;
}

static bool put_table(Report *report, const uint8_t *record, size_t length, Error *error)
{
    Row *row = &report->row;
    Buffer line = {0};
    (void)record, (void)length, (void)error;
    for (size_t i = 0; i < COUNT_OF(table_columns); i++)
        buffer_printf(&line, "%*s ", table_columns[i].width,
                      row_cell(row, table_columns[i].column));
    for (size_t i = 0; i < COUNT_OF(table_details); i++)
        if (*row_cell(row, table_details[i]))
            buffer_printf(&line, "%s=%s ", column_name(table_details[i]),
                          row_cell(row, table_details[i]));
    while (line.data[line.length - 1] == ' ')
        line.length--;
    puts(buffer_text(&line));
    buffer_free(&line);
    return true;
}

const Format table_format = {begin_table, put_table, NULL};

/* An apostrophe in front keeps a spreadsheet from taking a job's text for a formula. */
static void put_csv_cell(const char *text, Column column)
{
    char first = text[strspn(text, " ")];
    bool is_formula = first && strchr("=+-@", first);
    bool is_quoted = is_formula || strpbrk(text, ",;\"");
    fputs(is_quoted ? "\"" : "", stdout);
    fputs(is_formula ? "'" : "", stdout);
    for (; *text; text++) {
        if (*text == '"')
            putchar('"');
        putchar(*text);
    }
    fputs(is_quoted ? "\"" : "", stdout);
    putchar(column + 1 < COLUMNS ? ',' : '\n');
}

static bool begin_csv(Report *report, Error *error)
{
    (void)report, (void)error;
    for (Column column = 0; column < COLUMNS; column++)
        put_csv_cell(column_name(column), column);
    return true;
}

static bool put_csv(Report *report, const uint8_t *record, size_t length, Error *error)
{
    (void)record, (void)length, (void)error;
    for (Column column = 0; column < COLUMNS; column++)
        put_csv_cell(row_cell(&report->row, column), column);
    return true;
}

const Format csv_format = {begin_csv, put_csv, NULL};

static bool begin_dump(Report *report, Error *error)
{
    Location location = location_of(LOCATION_STORED, report->dump_path);
    location.attributes = (Attributes){
        .dsorg = DSORG_PS, .recfm = RECFM_VB, .lrecl = SMF_LONGEST_RECORD, .blksize = MAX_BLKSIZE};
    location.durable = true;
    report->output = writer_open(&location, &location.attributes, error);
    return report->output != NULL;
}

static bool put_dump(Report *report, const uint8_t *record, size_t length, Error *error)
{
    return writer_put(report->output, record + DESCRIPTOR_SIZE, length - DESCRIPTOR_SIZE, error);
}

static bool end_dump(Report *report, bool complete, Error *error)
{
    if (complete)
        return writer_close(report->output, error);
    writer_abandon(report->output);
    return true;
}

const Format dump_format = {begin_dump, put_dump, end_dump};
