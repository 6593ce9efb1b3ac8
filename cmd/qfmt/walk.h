/* Going through all the records of one entry without trusting them. */
#ifndef QFMT_WALK_H
#define QFMT_WALK_H

#include "queue/internal.h"

typedef VECTOR(RecordNumber) RecordNumbers;

/*
 * Appends every record that a job's or a note's header leads to, each chain in order. A chain that
 * loops, meets another or has a record of the wrong type is damage; so is a table that cannot be
 * decoded. After this has passed, the queue's own calls can be used on the entry.
 */
void walk_entry(Store *store, RecordNumber entry, RecordNumbers *records);

/* It is a failure if a file that the job still needs is gone: its input, and perhaps its output. */
void expect_spool_files(Queue *queue, const JobHeader *job, bool output_too);

/* Takes the store's failure, if it has one, so that the next entry can be looked at. */
bool take_failure(Store *store, Error *failure);

/* "hold", "input A" and so on. */
typedef struct {
    char text[16];
} ListName;

ListName list_name(unsigned list);

#endif
