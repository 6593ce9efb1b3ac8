/*
 * The commands of a count-key-data disk. A track has a home address and a record 0, which are not
 * stored, and then records numbered from 1, each a count field, perhaps a key, and data.
 */
#include "io/excp.h"

#include "io/device.h"

enum { MULTITRACK = 0x80, SEARCH_EQUAL = 0x20, SEARCH_HIGH = 0x40 };
enum { COUNT_RECORD = 4, COUNT_KEYLEN = 5, COUNT_LENGTH = 6, COUNT_SIZE = 8, ID_SIZE = 5 };
enum { SEEK_SIZE = 6, SEEK_TRACK = 2, HOME_ADDRESS_SIZE = 5, RECORD_0_SIZE = 8, SENSE_SIZE = 24 };
enum { SENSE_PROTECTED = 0x0004, LAST_TRACK = 0xFFFF };

typedef void DiskCommand(ChannelProgram *program, DiskHead *head);

static bool go_to_track(ChannelProgram *program, DiskHead *head, bool valid, uint32_t number)
{
    const OpenFile *file = program->file;
    uint32_t limit = file->extent_tracks == VOLUME_TRACKS ? LAST_TRACK : file->extent_tracks;
    if (!valid || number >= limit) {
        program->outcome.post = POST_OUTSIDE_EXTENT;
        return false;
    }
    *head =
        (DiskHead){track_get(program->file, head->extent, number), head->extent, 0, PAST_INDEX, 0};
    return true;
}

void disk_start(ChannelProgram *program, DiskHead *head)
{
    const uint8_t *seek = guest_read(program->file->sv, program->iob + IOB_SEEK, ADDRESS_SIZE);
    Ttr ttr;
    bool valid = get_disk_address(seek, &ttr) && (program->file->partitioned || seek[0] == 0);
    head->extent = seek[0];
    go_to_track(program, head, valid, TTR_TRACK(ttr));
}

static Block current_block(const DiskHead *head)
{
    static const uint8_t record_0[RECORD_0_SIZE];
    return head->record ? track_block(head->track, head->record)
                        : (Block){.data = record_0, .length = sizeof record_0};
}

/* Turns the disk to the next count field. False, with the status set, if there is none to find. */
static bool next_count(ChannelProgram *program, DiskHead *head, bool sees_record_0)
{
    for (;;) {
        uint32_t record = head->orientation == PAST_INDEX ? !sees_record_0 : head->record + 1;
        if (record <= head->track->records.count) {
            head->record = record;
            head->orientation = PAST_COUNT;
            return true;
        }
        head->orientation = PAST_INDEX;
        bool goes_on = program->command & MULTITRACK;
        if (goes_on && head->track->records.count) {
            if (!go_to_track(program, head, true, head->track->number + 1))
                return false;
        } else if (++head->revolutions >= 2) {
            ccw_unit_check(program, SENSE_NOT_FOUND);
            return false;
        }
    }
}

static void make_count(const DiskHead *head, uint8_t count[COUNT_SIZE])
{
    Block block = current_block(head);
    put_track_address(count, head->track->number);
    count[COUNT_RECORD] = (uint8_t)head->record;
    count[COUNT_KEYLEN] = block.keylen;
    put16(count + COUNT_LENGTH, block.length);
}

static void compare(ChannelProgram *program, const uint8_t *field, uint32_t length)
{
    uint8_t argument[UINT8_MAX];
    uint32_t given = ccw_collect(program, argument, length, false);
    int order = given ? memcmp(field, argument, given) : -1;
    if ((order == 0 && (program->command & SEARCH_EQUAL)) ||
        (order > 0 && (program->command & SEARCH_HIGH)))
        program->outcome.unit |= UNIT_STATUS_MODIFIER;
}

static void search_id(ChannelProgram *program, DiskHead *head)
{
    uint8_t count[COUNT_SIZE];
    if (!next_count(program, head, true))
        return;
    make_count(head, count);
    compare(program, count, ID_SIZE);
}

static void search_key(ChannelProgram *program, DiskHead *head)
{
    if ((head->orientation != PAST_COUNT || !head->record) && !next_count(program, head, false))
        return;
    Block block = current_block(head);
    head->orientation = PAST_KEY;
    compare(program, block.key, block.keylen);
}

static void home_address(ChannelProgram *program, DiskHead *head)
{
    uint8_t address[HOME_ADDRESS_SIZE] = {0};
    if ((program->command & MULTITRACK) &&
        !go_to_track(program, head, true, head->track->number + 1))
        return;
    put_track_address(address + 1, head->track->number);
    head->orientation = PAST_INDEX;
    if (program->command & SEARCH_EQUAL)
        compare(program, address + 1, sizeof address - 1);
    else
        ccw_deliver(program, address, sizeof address, true);
}

static void deliver_count(ChannelProgram *program, const DiskHead *head, bool last)
{
    uint8_t count[COUNT_SIZE];
    make_count(head, count);
    ccw_deliver(program, count, sizeof count, last);
}

static void deliver_record(ChannelProgram *program, DiskHead *head, bool with_key, bool last)
{
    Block block = current_block(head);
    if (with_key)
        ccw_deliver(program, block.key, block.keylen, false);
    ccw_deliver(program, block.data, block.length, last && block.length);
    if (last && !block.length)
        program->outcome.unit |= UNIT_EXCEPTION;
    head->orientation = PAST_DATA;
    head->revolutions = 0;
}

static void read_count(ChannelProgram *program, DiskHead *head)
{
    if (next_count(program, head, false))
        deliver_count(program, head, true);
}

static void read_data(ChannelProgram *program, DiskHead *head)
{
    if (head->orientation == PAST_COUNT || head->orientation == PAST_KEY ||
        next_count(program, head, false))
        deliver_record(program, head, false, true);
}

static void read_key_and_data(ChannelProgram *program, DiskHead *head)
{
    if (head->orientation == PAST_COUNT || next_count(program, head, false))
        deliver_record(program, head, true, true);
}

static void read_whole(ChannelProgram *program, DiskHead *head)
{
    if (!next_count(program, head, false))
        return;
    deliver_count(program, head, false);
    deliver_record(program, head, true, true);
}

static void read_record_0(ChannelProgram *program, DiskHead *head)
{
    head->record = 0;
    deliver_count(program, head, false);
    deliver_record(program, head, true, true);
}

static void read_rest_of_track(ChannelProgram *program, DiskHead *head)
{
    if (head->orientation == PAST_INDEX)
        head->record = 0;
    while (head->record < head->track->records.count) {
        head->record++;
        deliver_count(program, head, false);
        deliver_record(program, head, true, false);
    }
}

static bool may_write(ChannelProgram *program, bool oriented)
{
    if (!oriented || !file_may_write(program->file))
        ccw_unit_check(program, SENSE_COMMAND_REJECT | (oriented ? SENSE_PROTECTED : 0));
    return !program->outcome.sense;
}

static void update(ChannelProgram *program, DiskHead *head, bool with_key)
{
    uint8_t record_0[RECORD_0_SIZE];
    if (!may_write(program,
                   head->orientation == PAST_COUNT || (head->orientation == PAST_KEY && !with_key)))
        return;
    head->orientation = PAST_DATA;
    head->revolutions = 0;
    if (!head->record) {
        ccw_collect(program, record_0, sizeof record_0, true);
        return;
    }
    const TrackRecord *record = &head->track->records.items[head->record - 1];
    uint32_t skipped = with_key ? 0 : record->keylen;
    ccw_collect(program, head->track->bytes.data + record->offset + skipped,
                record->keylen + record->length - skipped, true);
    track_update(program->file, head->track, head->record);
    if (!record->length)
        program->outcome.unit |= UNIT_EXCEPTION;
}

static void write_data(ChannelProgram *program, DiskHead *head)
{
    update(program, head, false);
}

static void write_key_and_data(ChannelProgram *program, DiskHead *head)
{
    update(program, head, true);
}

/* The record takes the next number on the track, whatever its count field says. */
static void write_whole(ChannelProgram *program, DiskHead *head)
{
    Buffer *scratch = &program->file->scratch;
    uint8_t count[COUNT_SIZE];
    if (!may_write(program, head->orientation != PAST_INDEX))
        return;
    ccw_collect(program, count, sizeof count, false);
    Block block = {.length = get16(count + COUNT_LENGTH), .keylen = count[COUNT_KEYLEN]};
    scratch->length = 0;
    uint8_t *key = buffer_reserve(scratch, block.keylen + block.length + 1);
    ccw_collect(program, key, block.keylen + block.length, true);
    block.key = key;
    block.data = key + block.keylen;
    head->orientation = PAST_DATA;
    head->revolutions = 0;
    if (track_format(program->file, &head->track, head->record, &block))
        head->record++;
    else
        ccw_unit_check(program, SENSE_TRACK_FULL);
}

static void erase(ChannelProgram *program, DiskHead *head)
{
    if (may_write(program, head->orientation != PAST_INDEX))
        track_format(program->file, &head->track, head->record, NULL);
    program->count = 0;
}

static void write_record_0(ChannelProgram *program, DiskHead *head)
{
    head->record = 0;
    head->orientation = PAST_DATA;
    erase(program, head);
}

static void seek(ChannelProgram *program, DiskHead *head)
{
    uint8_t address[SEEK_SIZE];
    uint32_t number;
    ccw_collect(program, address, sizeof address, true);
    bool valid = get_track_address(address + SEEK_TRACK, &number);
    go_to_track(program, head, valid, number);
}

static void do_nothing(ChannelProgram *program, DiskHead *head)
{
    head->orientation = PAST_INDEX;
    program->count = 0;
}

static void read_zeros(ChannelProgram *program, DiskHead *head)
{
    static const uint8_t zeros[SENSE_SIZE];
    (void)head;
    ccw_deliver(program, zeros, sizeof zeros, false);
}

static DiskCommand *const commands[MULTITRACK] = {
    [0x03] = do_nothing,
    [0x04] = read_zeros, /* sense */
    [0x05] = write_data,
    [0x06] = read_data,
    [0x07] = seek,
    [0x0B] = seek, /* cylinder */
    [0x0D] = write_key_and_data,
    [0x0E] = read_key_and_data,
    [0x11] = erase,
    [0x12] = read_count,
    [0x15] = write_record_0,
    [0x16] = read_record_0,
    [0x1A] = home_address,
    [0x1B] = seek, /* head */
    [0x1D] = write_whole,
    [0x1E] = read_whole,
    [0x1F] = do_nothing, /* set file mask */
    [0x22] = read_zeros, /* read sector */
    [0x23] = do_nothing, /* set sector */
    [0x29] = search_key,
    [0x31] = search_id,
    [0x39] = home_address,
    [0x49] = search_key,
    [0x51] = search_id,
    [0x5E] = read_rest_of_track,
    [0x69] = search_key,
    [0x71] = search_id,
};

void disk_command(ChannelProgram *program, DiskHead *head)
{
    DiskCommand *command = commands[program->command & ~MULTITRACK];
    if (command) {
        command(program, head);
        return;
    }
    job_message(program->file->sv, "IEA000I DD %s: disk command X'%02X' is not supported",
                program->file->first->name, program->command);
    ccw_unit_check(program, SENSE_COMMAND_REJECT);
}
