/* Decodes SMF records, by a table of fields for each type. */
#include "row.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "smf/layout.h"
#include "text/codepage.h"

#include <inttypes.h>
#include <time.h>

/* What is left of a record from some field on. */
typedef struct {
    const uint8_t *at;
    size_t room;
} Rest;

typedef void Decoder(Buffer *out, Rest field, size_t width);

typedef struct {
    Decoder *decode; /* NULL ends a table */
    Column column;
    uint16_t offset, width;
} Field;

enum { WORD = 4, STAMP = 8, CPU = 3 };

static Rest skip(Rest rest, size_t size)
{
    size = MIN(size, rest.room);
    return (Rest){rest.at + size, rest.room - size};
}

static void text(Buffer *out, Rest field, size_t width)
{
    while (width > 0 && (field.at[width - 1] == EBCDIC_BLANK || field.at[width - 1] == 0))
        width--;
    codepage_decode_printable(codepage_default(), field.at, width, out);
}

static void number(Buffer *out, Rest field, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++)
        value = value << 8 | field.at[i];
    buffer_printf(out, "%" PRIu64, value);
}

static void seconds(Buffer *out, Rest field, size_t width)
{
    (void)width;
    buffer_printf(out, "%u.%02u", get24(field.at) / 100, get24(field.at) % 100);
}

/* "2026-12-21 07:21:51.04". One that is zero, or is no time and date, is left out. */
static void stamp(Buffer *out, Rest field, size_t width)
{
    enum { PER_MINUTE = 6000, PER_HOUR = 60 * PER_MINUTE, DAYS = 366 };
    uint32_t time = get32(field.at), packed = get32(field.at + SMF_STAMP_DATE);
    int date = 0;
    (void)width;
    for (int shift = 28; shift > 0; shift -= 4) {
        if ((packed >> shift & 0xF) > 9)
            return;
        date = date * 10 + (int)(packed >> shift & 0xF);
    }
    struct tm day = {.tm_year = date / 1000, .tm_mday = date % 1000};
    if (day.tm_mday == 0 || day.tm_mday > DAYS || time >= 24 * PER_HOUR)
        return;
    timegm(&day);
    buffer_printf(out, "%04d-%02d-%02d %02u:%02u:%02u.%02u", day.tm_year + 1900, day.tm_mon + 1,
                  day.tm_mday, time / PER_HOUR, time % PER_HOUR / PER_MINUTE,
                  time % PER_MINUTE / 100, time % 100);
}

static void account(Buffer *out, Rest field, size_t width)
{
    Rest rest = skip(field, width);
    for (unsigned i = 0; i < *field.at && rest.room > 0 && *rest.at < rest.room; i++) {
        buffer_string(out, i ? "," : "");
        text(out, skip(rest, 1), *rest.at);
        rest = skip(rest, 1U + *rest.at);
    }
}

/* The field runs from the completion code to the byte that says how it ended. */
static void status(Buffer *out, Rest field, size_t width)
{
    unsigned code = get16(field.at), ending = field.at[width - 1];
    if (ending & SMF_FLUSHED)
        buffer_string(out, "FLUSHED");
    else if ((ending & SMF_ABENDED) && (code & SMF_USER_ABEND))
        buffer_printf(out, "ABEND U%04u", code - SMF_USER_ABEND);
    else if (ending & SMF_ABENDED)
        buffer_printf(out, "ABEND S%03X", code);
    else if (ending & (SMF_BY_IEFUJI | SMF_BY_IEFUSI | SMF_BY_IEFACTRT))
        buffer_string(out, "CANCELED");
    else
        buffer_printf(out, "CC %04u", code);
}

/* These three start at a type 4's list of devices, which begins with its length. */

static void step_excps(Buffer *out, Rest field, size_t width)
{
    uint64_t sum = 0;
    size_t end = MIN(get16(field.at), field.room);
    for (size_t at = width; at + SMF4_DEVICE_SIZE <= end; at += SMF4_DEVICE_SIZE)
        sum += get32(field.at + at + SMF4_DEVICE_EXCPS);
    buffer_printf(out, "%" PRIu64, sum);
}

static void step_seconds(Buffer *out, Rest field, size_t width)
{
    Rest rest = skip(field, get16(field.at) + (size_t)SMF4_CPU);
    (void)width;
    if (rest.room >= CPU)
        seconds(out, rest, CPU);
}

static void step_account(Buffer *out, Rest field, size_t width)
{
    Rest rest = skip(field, get16(field.at) + (size_t)SMF4_ACCOUNT);
    (void)width;
    if (rest.room > 0)
        account(out, rest, 1);
}

static void hexadecimal(Buffer *out, Rest field, size_t width)
{
    (void)width;
    for (size_t i = 0; i < field.room; i++)
        buffer_printf(out, "%02X", field.at[i]);
}

static const Field header_fields[] = {
    {stamp, COLUMN_TIME, SMF_STAMP, STAMP},
    {text, COLUMN_SYSTEM, SMF_SYSTEM, SMF_SHORT_NAME},
    {number, COLUMN_TYPE, SMF_TYPE, 1},
    {0},
};

static const Field job_fields[] = {
    {text, COLUMN_JOB, SMF_JOB_NAME, SMF_NAME},
    {stamp, COLUMN_READ, SMF_READ_STAMP, STAMP},
    {text, COLUMN_USER, SMF_USER, SMF_NAME},
    {0},
};

static const Field step_end_fields[] = {
    {text, COLUMN_STEP, SMF4_STEP_NAME, SMF_NAME},
    {text, COLUMN_PROGRAM, SMF4_PROGRAM, SMF_NAME},
    {stamp, COLUMN_STARTED, SMF4_START_STAMP, STAMP},
    {status, COLUMN_STATUS, SMF4_CODE, SMF4_ENDING + 1 - SMF4_CODE},
    {number, COLUMN_STORAGE, SMF4_STORAGE_USED, 2},
    {number, COLUMN_CARDS, SMF4_CARDS, WORD},
    {step_excps, COLUMN_EXCPS, SMF4_DEVICES, 2},
    {step_seconds, COLUMN_CPU, SMF4_DEVICES, 2},
    {step_account, COLUMN_ACCOUNT, SMF4_DEVICES, 2},
    {0},
};

static const Field job_end_fields[] = {
    {text, COLUMN_CLASS, SMF5_CLASS, 1},
    {text, COLUMN_PROGRAMMER, SMF5_PROGRAMMER, SMF_PROGRAMMER},
    {account, COLUMN_ACCOUNT, SMF5_ACCOUNT, 1},
    {stamp, COLUMN_STARTED, SMF5_START_STAMP, STAMP},
    {status, COLUMN_STATUS, SMF5_CODE, SMF5_ENDING + 1 - SMF5_CODE},
    {seconds, COLUMN_CPU, SMF5_CPU, CPU},
    {number, COLUMN_CARDS, SMF5_CARDS, WORD},
    {0},
};

static const Field output_fields[] = {
    {text, COLUMN_CLASS, SMF6_CLASS, 1},
    {stamp, COLUMN_STARTED, SMF6_START_STAMP, STAMP},
    {number, COLUMN_LINES, SMF6_RECORDS, WORD},
    {text, COLUMN_FORMS, SMF6_FORMS, SMF_SHORT_NAME},
    {0},
};

static const Field use_fields[] = {
    {text, COLUMN_DDNAME, SMF14_DDNAME, SMF_NAME}, {text, COLUMN_DSNAME, SMF14_DSNAME, SMF_DSNAME},
    {text, COLUMN_MEMBER, SMF14_MEMBER, SMF_NAME}, {text, COLUMN_VOLUME, SMF14_VOLUME, SMF_SERIAL},
    {number, COLUMN_EXCPS, SMF14_EXCPS, WORD},     {0},
};

static const Field job_start_fields[] = {
    {text, COLUMN_PROGRAMMER, SMF20_PROGRAMMER, SMF_PROGRAMMER},
    {account, COLUMN_ACCOUNT, SMF20_ACCOUNT, 1},
    {0},
};

static const Field setup_fields[] = {
    {number, COLUMN_TAPES, SMF25_TAPES_MOUNTED, WORD},
    {number, COLUMN_DISKS, SMF25_DISKS_MOUNTED, WORD},
    {0},
};

static const Field purge_fields[] = {
    {text, COLUMN_JOB_ID, SMF26_JOB_ID, SMF_NAME},
    {text, COLUMN_CLASS, SMF26_CLASS, 1},
    {text, COLUMN_PROGRAMMER, SMF26_PROGRAMMER, SMF_PROGRAMMER},
    {account, COLUMN_ACCOUNT, SMF26_ACCOUNT, 1},
    {stamp, COLUMN_STARTED, SMF26_START_STAMP, STAMP},
    {number, COLUMN_CARDS, SMF26_CARDS, WORD},
    {number, COLUMN_LINES, SMF26_LINES, WORD},
    {0},
};

static const Field unknown_fields[] = {{hexadecimal, COLUMN_DATA, SMF_HEADER_SIZE, 0}, {0}};

static const struct {
    const char *event;
    const Field *fields; /* if any, the record is about a job */
} types[SMF_TYPES] = {
    [SMF_IPL] = {"ipl", NULL},
    [SMF_STEP_END] = {"step", step_end_fields},
    [SMF_JOB_END] = {"end", job_end_fields},
    [SMF_OUTPUT] = {"print", output_fields},
    [SMF_INPUT_USE] = {"read", use_fields},
    [SMF_OUTPUT_USE] = {"write", use_fields},
    [SMF_JOB_START] = {"start", job_start_fields},
    [SMF_SETUP] = {"setup", setup_fields},
    [SMF_PURGE] = {"purge", purge_fields},
};

const char *column_name(Column column)
{
    static const char *const names[COLUMNS] = {
        "time",   "system", "type",       "event",   "job",   "read",    "user",
        "jobid",  "class",  "programmer", "account", "step",  "program", "started",
        "status", "cpu",    "storage",    "excps",   "cards", "lines",   "forms",
        "ddname", "dsname", "member",     "volume",  "tapes", "disks",   "data"};
    return names[column];
}

static void decode_fields(Row *row, const Field *fields, Rest record)
{
    for (const Field *field = fields; field->decode; field++)
        if (field->offset + field->width <= (int)record.room)
            field->decode(&row->cells[field->column], skip(record, field->offset), field->width);
}

void row_decode(Row *row, const uint8_t *record, size_t length)
{
    const char *event = types[record[SMF_TYPE]].event;
    const Field *fields = types[record[SMF_TYPE]].fields;
    Rest whole = {record, length};
    for (Column column = 0; column < COLUMNS; column++)
        row->cells[column].length = 0;
    buffer_string(&row->cells[COLUMN_EVENT], event ? event : "user");
    decode_fields(row, header_fields, whole);
    if (fields) {
        decode_fields(row, job_fields, whole);
        decode_fields(row, fields, whole);
    } else if (!event) {
        decode_fields(row, unknown_fields, whole);
    }
}

void row_free(Row *row)
{
    for (Column column = 0; column < COLUMNS; column++)
        buffer_free(&row->cells[column]);
}
