/* The record formats F, V, VS and U. */
#include "data/blocking.h"

#include "base/bytes.h"
#include "base/memory.h"

bool blocker_flush(Blocker *blocker, Error *error)
{
    Block block = {.data = blocker->block.data, .length = (uint32_t)blocker->block.length};
    if (!block.length)
        return true;
    if (recfm_kind(blocker->attributes.recfm) == RECFM_V)
        put16(blocker->block.data, block.length);
    blocker->block.length = 0;
    return blocker->sink(blocker->context, &block, error);
}

static bool flush_if_full(Blocker *blocker, size_t least_record, Error *error)
{
    bool has_room = (blocker->attributes.recfm & RECFM_BLOCKED) &&
                    blocker->block.length + least_record <= blocker->attributes.blksize;
    return has_room || blocker_flush(blocker, error);
}

static bool put_fixed(Blocker *blocker, const uint8_t *data, size_t length, Error *error)
{
    size_t lrecl = blocker->attributes.lrecl;
    buffer_append(&blocker->block, data, length);
    if (length < lrecl)
        buffer_fill(&blocker->block, EBCDIC_BLANK, lrecl - length);
    return flush_if_full(blocker, lrecl, error);
}

bool blocker_put_segment(Blocker *blocker, const uint8_t *data, size_t length, uint8_t flags,
                         Error *error)
{
    if (!blocker->block.length)
        buffer_fill(&blocker->block, 0, DESCRIPTOR_SIZE);
    uint8_t *descriptor = buffer_fill(&blocker->block, 0, DESCRIPTOR_SIZE);
    put16(descriptor, length + DESCRIPTOR_SIZE);
    descriptor[SEGMENT_FLAGS] = flags;
    buffer_append(&blocker->block, data, length);
    return flush_if_full(blocker, DESCRIPTOR_SIZE + 1, error);
}

/* For the data of one more segment. */
static size_t room_left(const Blocker *blocker)
{
    size_t taken = MAX(blocker->block.length, DESCRIPTOR_SIZE) + DESCRIPTOR_SIZE;
    return blocker->attributes.blksize > taken ? blocker->attributes.blksize - taken : 1;
}

static bool put_variable(Blocker *blocker, const uint8_t *data, size_t length, Error *error)
{
    uint8_t flags = 0;
    if (!recfm_is_spanned(blocker->attributes.recfm))
        return (length <= room_left(blocker) || blocker_flush(blocker, error)) &&
               blocker_put_segment(blocker, data, length, flags, error);
    for (size_t room; length > (room = room_left(blocker)); data += room, length -= room) {
        if (!blocker_put_segment(blocker, data, room, flags | SEGMENT_NOT_LAST, error))
            return false;
        flags = SEGMENT_NOT_FIRST;
    }
    return blocker_put_segment(blocker, data, length, flags, error);
}

bool blocker_put(Blocker *blocker, const uint8_t *data, size_t length, Error *error)
{
    unsigned kind = recfm_kind(blocker->attributes.recfm);
    if (kind == RECFM_F && length <= blocker->attributes.lrecl)
        return put_fixed(blocker, data, length, error);
    if (length > attributes_record_limit(&blocker->attributes))
        return error_code(error, DATA_WRONG_LENGTH, "a record of %zu bytes is too long for %s",
                          length, attributes_text(&blocker->attributes).text);
    if (kind == RECFM_V)
        return put_variable(blocker, data, length, error);
    /* An empty block would be an end-of-file mark. */
    static const uint8_t blank = EBCDIC_BLANK;
    Block block = {.data = length ? data : &blank, .length = (uint32_t)MAX(length, 1)};
    return blocker->sink(blocker->context, &block, error);
}

void blocker_free(Blocker *blocker)
{
    buffer_free(&blocker->block);
}

bool deblocker_start(Deblocker *deblocker, const Block *block, Error *error)
{
    const Attributes *attributes = &deblocker->attributes;
    unsigned kind = recfm_kind(attributes->recfm);
    deblocker->next = deblocker->end = NULL;
    if (kind == RECFM_F && block->length % attributes->lrecl)
        return error_code(error, DATA_WRONG_LENGTH,
                          "a block of %u bytes is not a whole number of records of LRECL=%u",
                          block->length, attributes->lrecl);
    if (kind != RECFM_V) {
        deblocker->next = block->data;
        deblocker->end = block->data + block->length;
        return true;
    }
    /* A tape drive pads a very short block, so the descriptor may give less than there is. */
    uint32_t length = block->length >= DESCRIPTOR_SIZE ? get16(block->data) : 0;
    if (length < DESCRIPTOR_SIZE || length > block->length)
        return error_code(error, DATA_WRONG_LENGTH,
                          "a block of %u bytes is not of RECFM=V: its descriptor word says %u",
                          block->length, length);
    deblocker->next = block->data + DESCRIPTOR_SIZE;
    deblocker->end = block->data + length;
    return true;
}

static bool join_segment(Deblocker *deblocker, unsigned flags, Record *record, Error *error)
{
    if (deblocker->spanning != ((flags & SEGMENT_NOT_FIRST) != 0))
        return error_code(error, DATA_WRONG_LENGTH,
                          "the segments of a spanned record are out of order");
    if (!deblocker->spanning)
        deblocker->segments.length = 0;
    if (deblocker->segments.length + record->length > LARGEST_RECORD)
        return error_code(error, DATA_WRONG_LENGTH, "a spanned record is longer than %d bytes",
                          LARGEST_RECORD);
    buffer_reserve(&deblocker->segments, 1);
    buffer_append(&deblocker->segments, record->data, record->length);
    *record = (Record){deblocker->segments.data, deblocker->segments.length};
    deblocker->spanning = flags & SEGMENT_NOT_LAST;
    return true;
}

static DataResult next_variable(Deblocker *deblocker, Record *record, Error *error)
{
    while (deblocker->next != deblocker->end) {
        const uint8_t *segment = deblocker->next;
        size_t left = (size_t)(deblocker->end - segment);
        size_t length = left >= DESCRIPTOR_SIZE ? get16(segment) : 0;
        if (length < DESCRIPTOR_SIZE || length > left) {
            error_code(error, DATA_WRONG_LENGTH,
                       "a record's descriptor word says %zu bytes, and its block has %zu left",
                       length, left);
            return DATA_FAILED;
        }
        deblocker->next += length;
        *record = (Record){segment + DESCRIPTOR_SIZE, length - DESCRIPTOR_SIZE};
        unsigned flags = recfm_is_spanned(deblocker->attributes.recfm)
                             ? segment[SEGMENT_FLAGS] & (SEGMENT_NOT_FIRST | SEGMENT_NOT_LAST)
                             : 0;
        if ((flags || deblocker->spanning) && !join_segment(deblocker, flags, record, error))
            return DATA_FAILED;
        if (!deblocker->spanning)
            return DATA_OK;
    }
    return DATA_END;
}

DataResult deblocker_next(Deblocker *deblocker, Record *record, Error *error)
{
    unsigned kind = recfm_kind(deblocker->attributes.recfm);
    if (deblocker->next == deblocker->end)
        return DATA_END;
    if (kind == RECFM_V)
        return next_variable(deblocker, record, error);
    record->data = deblocker->next;
    record->length =
        kind == RECFM_F ? deblocker->attributes.lrecl : (size_t)(deblocker->end - deblocker->next);
    deblocker->next += record->length;
    return DATA_OK;
}

bool deblocker_finish(const Deblocker *deblocker, Error *error)
{
    return !deblocker->spanning ||
           error_code(error, DATA_WRONG_LENGTH, "the data ends inside a spanned record");
}

void deblocker_free(Deblocker *deblocker)
{
    buffer_free(&deblocker->segments);
}

uint64_t block_count_records(const Attributes *attributes, const Block *block, uint64_t most,
                             uint32_t *length)
{
    unsigned kind = recfm_kind(attributes->recfm);
    uint64_t count = 0;
    if (kind != RECFM_V) {
        uint32_t size = MAX(kind == RECFM_F ? attributes->lrecl : block->length, 1);
        count = MIN((block->length + size - 1) / size, most);
        *length = (uint32_t)MIN(count * size, block->length);
        return count;
    }
    uint32_t at = DESCRIPTOR_SIZE;
    for (; at + DESCRIPTOR_SIZE <= block->length; at += MAX(get16(block->data + at), 1U)) {
        if (count == most) {
            *length = count ? at : 0;
            return count;
        }
        count += !(block->data[at + SEGMENT_FLAGS] & SEGMENT_NOT_LAST);
    }
    *length = block->length;
    return count;
}
