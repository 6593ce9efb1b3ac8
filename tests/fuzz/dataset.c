/* Any file as a data set: stored or host, by records and then by address. */
#include "base/file.h"
#include "data/records.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_records(const Location *location)
{
    Error error;
    Record record;
    RecordReader *reader = reader_open(location, 1, &error);
    while (reader && reader_next(reader, &record, &error) == DATA_OK)
        continue;
    reader_close(reader);
}

static void move_about(const Location *location, const uint8_t *choices, size_t count)
{
    Error error;
    Block block;
    BlockFile *file = blocks_open(location, ACCESS_BROWSE, NULL, &error);
    for (size_t i = 0; file && i < count; i++)
        if (blocks_point(file, TTR(choices[i] >> 4, choices[i] & 0xF), &error) &&
            blocks_backspace(file, &error) != DATA_FAILED)
            blocks_read(file, &block, &error);
    blocks_abandon(file);
}

/* The last bytes choose how it is read. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { CHOICES = 6 };
    if (size < CHOICES)
        return 0;
    const uint8_t *choices = data + size - CHOICES;
    int fd = memfd_create("data", 0);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    Location location = location_of(LOCATION_HOST, path);
    location.format = choices[0] % (FORMAT_PRINT + 1);
    location.attributes = (Attributes){.recfm = choices[1], .lrecl = choices[2]};
    if (write_all(fd, data, size - CHOICES)) {
        read_records(&location);
        move_about(&location, choices + CHOICES / 2, CHOICES / 2);
    }
    close(fd);
    return 0;
}
