/* Reading and writing the image file. */
#include "queue/image.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char magic[] = "batch370 jobqueue";

enum {
    LABEL_VERSION = 20,
    LABEL_IDENTITY = 24,
    LABEL_TRACK_RECORDS = 32,
    LABEL_INDEX_RECORDS = 36,
    LABEL_CHECKSUM = RECORD_SIZE - 8,

    WINDOWS = 61,
    WINDOW_RECORDS = 16,
    LONGEST_WRITE = 1024 * 1024,
};

struct ImageWindow {
    uint32_t numbers[WINDOWS]; /* of the run of records in each, from 1; 0 if it is empty */
    QueueRecord records[WINDOWS][WINDOW_RECORDS];
};

static bool decode_label(Image *image, const uint8_t *label, Error *error)
{
    if (memcmp(label, magic, sizeof magic) != 0)
        return error_code(error, EBADMSG, "%s does not begin with a queue's label", image->path);
    if (get32(label + LABEL_VERSION) > QUEUE_VERSION)
        return error_code(error, ENOTSUP, "%s has version %" PRIu32 ", and the newest known is %d",
                          image->path, get32(label + LABEL_VERSION), QUEUE_VERSION);
    Geometry geometry = {get64(label + LABEL_IDENTITY), get32(label + LABEL_TRACK_RECORDS),
                         get32(label + LABEL_INDEX_RECORDS)};
    if (get64(label + LABEL_CHECKSUM) != queue_checksum(0, label, LABEL_CHECKSUM))
        return error_code(error, EBADMSG, "the label of %s fails its checksum", image->path);
    if (geometry.track_records < FEWEST_TRACK_RECORDS ||
        geometry.track_records > MOST_TRACK_RECORDS || geometry.index_records == 0 ||
        geometry.index_records > MOST_INDEX_RECORDS)
        return error_code(error, EBADMSG, "the label of %s is out of range", image->path);
    image->geometry = geometry;
    return true;
}

bool image_open(Image *image, Error *error)
{
    image->geometry = (Geometry){0};
    image->windows = xmalloc(sizeof *image->windows);
    image_forget(image);
    image->fd = open(image->path, O_RDWR | O_CLOEXEC);
    if (image->fd < 0)
        return error_errno(error, "cannot open %s", image->path);
    uint8_t label[RECORD_SIZE];
    ssize_t got = pread_all(image->fd, label, sizeof label, 0);
    if (got < 0)
        return error_errno(error, "cannot read %s", image->path);
    if (got < RECORD_SIZE)
        return error_code(error, EBADMSG, "%s is cut short at byte %zd", image->path, got);
    return decode_label(image, label, error);
}

void image_close(Image *image)
{
    if (image->windows && image->fd >= 0)
        close(image->fd);
    free(image->windows);
    *image = (Image){.fd = -1, .path = image->path};
}

bool image_create(const char *path, const Geometry *geometry, const QueueRecord qcrs[QCR_COUNT],
                  Error *error)
{
    QueueRecord records[FIRST_INDEX_RECORD] = {0};
    uint8_t *label = records[0].bytes;
    memcpy(label, magic, sizeof magic);
    put32(label + LABEL_VERSION, QUEUE_VERSION);
    put64(label + LABEL_IDENTITY, geometry->identity);
    put32(label + LABEL_TRACK_RECORDS, geometry->track_records);
    put32(label + LABEL_INDEX_RECORDS, geometry->index_records);
    put64(label + LABEL_CHECKSUM, queue_checksum(0, label, LABEL_CHECKSUM));
    for (RecordNumber number = FIRST_QCR; number < FIRST_INDEX_RECORD; number++) {
        records[number] = qcrs[number - FIRST_QCR];
        record_seal(&records[number], number);
    }

    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    if (fd < 0)
        return error_errno(error, "cannot create %s", path);
    bool ok = (pwrite_all(fd, records, sizeof records, 0) && fdatasync(fd) == 0) ||
              error_errno(error, "cannot write %s", path);
    close(fd);
    return ok;
}

void image_forget(Image *image)
{
    if (image->windows)
        memset(image->windows->numbers, 0, sizeof image->windows->numbers);
}

bool image_read(Image *image, RecordNumber number, QueueRecord *record, Error *error)
{
    uint32_t run = number / WINDOW_RECORDS;
    uint32_t *held = &image->windows->numbers[run % WINDOWS];
    QueueRecord *window = image->windows->records[run % WINDOWS];
    if (*held != run + 1) {
        size_t size = sizeof image->windows->records[0];
        *held = 0;
        ssize_t got = pread_all(image->fd, window, size, (uint64_t)run * size);
        if (got < 0)
            return error_errno(error, "cannot read %s", image->path);
        memset((uint8_t *)window + got, 0, size - (size_t)got);
        *held = run + 1;
    }
    *record = window[number % WINDOW_RECORDS];
    return record_is_sound(record, number) ||
           error_code(error, EBADMSG, "record %" PRIu32 " of %s fails its checksum", number,
                      image->path);
}

typedef struct {
    RecordNumber number;
    const QueueRecord *record;
} Placed;

static int compare_places(const void *a, const void *b)
{
    RecordNumber left = ((const Placed *)a)->number;
    RecordNumber right = ((const Placed *)b)->number;
    return (left > right) - (left < right);
}

/* Neighbours go in one write. */
static bool write_in_order(const Image *image, const Placed *placed, size_t count)
{
    Buffer run = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        buffer_append(&run, placed[i].record, RECORD_SIZE);
        if (i + 1 < count && placed[i + 1].number == placed[i].number + 1 &&
            run.length < LONGEST_WRITE)
            continue;
        uint64_t end = ((uint64_t)placed[i].number + 1) * RECORD_SIZE;
        ok = pwrite_all(image->fd, run.data, run.length, end - run.length);
        run.length = 0;
    }
    buffer_free(&run);
    return ok;
}

bool image_update(Image *image, const Map *records, Error *error)
{
    Placed *placed = xcalloc(records->count + 1, sizeof *placed);
    size_t count = 0;
    for (size_t i = 0; i < records->capacity; i++) {
        if (!records->entries[i].key)
            continue;
        memcpy(&placed[count].number, records->entries[i].key, sizeof(RecordNumber));
        placed[count++].record = records->entries[i].value;
    }
    qsort(placed, count, sizeof *placed, compare_places);
    image_forget(image);
    bool ok = (write_in_order(image, placed, count) && fdatasync(image->fd) == 0) ||
              error_errno(error, "cannot write %s", image->path);
    free(placed);
    return ok;
}

bool image_size(const Image *image, uint64_t *size, Error *error)
{
    off_t end = lseek(image->fd, 0, SEEK_END);
    *size = end < 0 ? 0 : (uint64_t)end;
    return end >= 0 || error_errno(error, "cannot read %s", image->path);
}
