/*
 * The image file: the records as they were at the last checkpoint.
 *
 *     0        the label
 *     1-76     the QCRs, the master first
 *     77-100   more QCRs, for lists that OS/360 did not have
 *     101-     the index; then the tracks, each an LTH and `track_records` records
 */
#ifndef QUEUE_IMAGE_H
#define QUEUE_IMAGE_H

#include "base/map.h"
#include "queue/record.h"

enum {
    FIRST_QCR = 1,
    QCR_COUNT = 100,
    FIRST_INDEX_RECORD = FIRST_QCR + QCR_COUNT,
    FEWEST_TRACK_RECORDS = 5,
    MOST_TRACK_RECORDS = 255,
    MOST_INDEX_RECORDS = 1 << 20,
};

/* What only formatting can change. */
typedef struct {
    uint64_t identity;
    uint32_t track_records, index_records;
} Geometry;

typedef struct ImageWindow ImageWindow;

typedef struct {
    int fd;
    char *path;
    Geometry geometry;
    ImageWindow *windows; /* what was read lately */
} Image;

/* Opens image->path and reads the label. After any result, image_close is due. */
bool image_open(Image *image, Error *error);
/* Keeps the path. */
void image_close(Image *image);
/* Writes and syncs a new file of a label and a control area. */
bool image_create(const char *path, const Geometry *geometry, const QueueRecord qcrs[QCR_COUNT],
                  Error *error);

/* Verifies the record. One beyond the end of the file is unused. */
bool image_read(Image *image, RecordNumber number, QueueRecord *record, Error *error);
/* To be called when the file may have changed. */
void image_forget(Image *image);
/* Writes a map from RecordNumber to QueueRecord, and syncs. */
bool image_update(Image *image, const Map *records, Error *error);
bool image_size(const Image *image, uint64_t *size, Error *error);

#endif
