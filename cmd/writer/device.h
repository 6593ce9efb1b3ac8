/*
 * A device takes jobs' sections and lines, has a format make documents of them, and delivers those:
 *
 *     standard output   one document for all jobs
 *     a directory       a file for each job
 *     a command         one run for each job, with the document as its input
 *     a bundle          a member for each section, or in a whole format for each job
 *
 * A failure is sticky: later calls do nothing, and device_settle reports it.
 */
#ifndef WRITER_DEVICE_H
#define WRITER_DEVICE_H

#include "format.h"

typedef struct Device Device;

bool is_bundle_path(const char *path);

/* Touches nothing until there is a job to write. The target is copied, but not its texts. */
Device *device_open(const Target *target, unsigned max_rc);
/* For one document of text, on a stream that stays the caller's. */
Device *device_over(FILE *stream);
/* Ends what is open, makes it safe, and frees the device. */
bool device_close(Device *device, Error *error);
const Target *device_target(const Device *device);

void device_begin_job(Device *device, const Printout *printout);
void device_begin_section(Device *device, const Section *section);
void device_line(Device *device, const Line *line);
/* False if the format wants lines instead. */
bool device_record(Device *device, const Attributes *attributes, const Record *record);
void device_end_section(Device *device);
void device_end_job(Device *device);
/* Hands on what has been written so far, for someone who is watching. */
void device_flush(Device *device);

/* Gives up the job in hand, as after a failure of its own. */
void device_fail(Device *device, const Error *error);
bool device_has_failed(const Device *device, Error *error);

/* Whether what is written is safe only once the device is closed. */
bool device_holds_all(const Device *device);
/* Whether a section that has ended stays written when a later one fails. */
bool device_keeps_sections(const Device *device);
/* Whether device_settle takes time, so that it is better done for several jobs at once. */
bool device_settles_slowly(const Device *device);
/* Makes safe the jobs and sections that ended well, even if one has failed since. */
bool device_settle(Device *device, Error *error);

#endif
