/* An SMF record as text, in the columns that all the report's formats share. */
#ifndef SMFREPORT_ROW_H
#define SMFREPORT_ROW_H

#include "base/buffer.h"

/* New ones go at the end: this is the order of the CSV format. */
typedef enum {
    COLUMN_TIME,
    COLUMN_SYSTEM,
    COLUMN_TYPE,
    COLUMN_EVENT,
    COLUMN_JOB,
    COLUMN_READ,
    COLUMN_USER,
    COLUMN_JOB_ID,
    COLUMN_CLASS,
    COLUMN_PROGRAMMER,
    COLUMN_ACCOUNT,
    COLUMN_STEP,
    COLUMN_PROGRAM,
    COLUMN_STARTED,
    COLUMN_STATUS,
    COLUMN_CPU,
    COLUMN_STORAGE,
    COLUMN_EXCPS,
    COLUMN_CARDS,
    COLUMN_LINES,
    COLUMN_FORMS,
    COLUMN_DDNAME,
    COLUMN_DSNAME,
    COLUMN_MEMBER,
    COLUMN_VOLUME,
    COLUMN_TAPES,
    COLUMN_DISKS,
    COLUMN_DATA,
    COLUMNS
} Column;

/* Zeroed, it is empty. No cell has a control character. */
typedef struct {
    Buffer cells[COLUMNS];
} Row;

const char *column_name(Column column);
/* The record has at least a header. A field that lies past its end is left empty. */
void row_decode(Row *row, const uint8_t *record, size_t length);
void row_free(Row *row);

static inline const char *row_cell(Row *row, Column column)
{
    return buffer_text(&row->cells[column]);
}

#endif
