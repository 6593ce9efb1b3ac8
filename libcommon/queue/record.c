/* The checksums of the queue, and the names of its record types. */
#include "queue/record.h"

const char *record_type_name(RecordType type)
{
    static const char *const names[RECORD_TYPES] = {
        "unused", "master", "QCR",  "index", "free", "job", "note",   "track",
        "JCT",    "SCT",    "SIOT", "JFCB",  "SMB",  "DSB", "output", "data",
    };
    return type < RECORD_TYPES ? names[type] : "unknown";
}

/* One to one in each argument, so a change within one word always changes the sum. */
static uint64_t mix(uint64_t sum, uint64_t word)
{
    sum = (sum ^ word) * 0x9E3779B97F4A7C15U;
    return sum ^ sum >> 32;
}

uint64_t queue_checksum(uint64_t seed, const void *data, size_t size)
{
    const uint8_t *bytes = data;
    uint64_t sum = mix(seed, ~(uint64_t)size);
    for (; size >= sizeof sum; bytes += sizeof sum, size -= sizeof sum)
        sum = mix(sum, get64(bytes));
    for (; size > 0; bytes++, size--)
        sum = mix(sum, *bytes);
    return sum;
}

static uint32_t record_checksum(const QueueRecord *record, RecordNumber number)
{
    return (uint32_t)queue_checksum(number, record->bytes + RECORD_TYPE, RECORD_SIZE - RECORD_TYPE);
}

void record_seal(QueueRecord *record, RecordNumber number)
{
    put32(record->bytes + RECORD_CHECKSUM, record_checksum(record, number));
}

bool record_is_sound(const QueueRecord *record, RecordNumber number)
{
    static const QueueRecord unused;
    if (record_type(record) == RECORD_UNUSED)
        return memcmp(record, &unused, sizeof unused) == 0;
    return get32(record->bytes + RECORD_CHECKSUM) == record_checksum(record, number);
}
