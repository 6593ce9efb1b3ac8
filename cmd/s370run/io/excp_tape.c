/* The commands of a tape drive. A program may go anywhere on the reel, over labels and marks. */
#include "io/excp.h"

enum {
    WRITE = 0x01,
    READ = 0x02,
    NO_OPERATION = 0x03, /* with other bits: the commands that set the recording mode */
    SENSE = 0x04,
    REWIND = 0x07,
    READ_BACKWARD = 0x0C,
    UNLOAD = 0x0F,
    ERASE_GAP = 0x17,
    WRITE_MARK = 0x1F,
    BACK_BLOCK = 0x27,
    BACK_FILE = 0x2F,
    FORWARD_BLOCK = 0x37,
    FORWARD_FILE = 0x3F,
    MODE_SET_MASK = 0x07,
};

enum { SENSE_DATA_CHECK = 0x0800, SENSE_LOAD_POINT = 0x0008, SENSE_SIZE = 24 };

/* Sets the status for what the tape has moved over. True if that was a block. */
static bool passed(ChannelProgram *program, TapeItem item, uint16_t sense_at_end,
                   const Error *error)
{
    if (item == TAPE_FAILED)
        file_failed(program->file, error);
    if (item == TAPE_MARK)
        program->outcome.unit |= UNIT_EXCEPTION;
    if (item == TAPE_END)
        ccw_unit_check(program, sense_at_end);
    return item == TAPE_BLOCK;
}

static void read_forward(ChannelProgram *program, Tape *tape)
{
    Buffer *block = &program->file->scratch;
    Error error;
    if (passed(program, tape_read(tape, block, &error), SENSE_DATA_CHECK, &error))
        ccw_deliver(program, block->data, (uint32_t)block->length, true);
}

/* The CCW addresses the end of the area, and gets the end of the block. */
static void read_backward(ChannelProgram *program, Tape *tape)
{
    Buffer *block = &program->file->scratch;
    Error error;
    if (!passed(program, tape_backspace(tape, &error), SENSE_LOAD_POINT, &error))
        return;
    TapePosition before = tape->position;
    passed(program, tape_read(tape, block, &error), SENSE_DATA_CHECK, &error);
    tape->position = before;
    uint32_t size = MIN((uint32_t)block->length, program->count);
    program->address += 1 - size;
    ccw_deliver(program, block->data + block->length - size, size, true);
}

static void write_block(ChannelProgram *program, Tape *tape)
{
    OpenFile *file = program->file;
    Error error;
    if (!file_is_output(file)) {
        ccw_unit_check(program, SENSE_COMMAND_REJECT);
        return;
    }
    file->scratch.length = 0;
    uint8_t *data = buffer_reserve(&file->scratch, LARGEST_BLOCK);
    bool ok =
        program->command == WRITE_MARK
            ? tape_write_mark(tape, &error)
            : blocks_write(file->blocks,
                           &(Block){.data = data,
                                    .length = ccw_collect(program, data, LARGEST_BLOCK, false)},
                           &error);
    if (!ok)
        file_failed(file, &error);
}

static void space_file(ChannelProgram *program, Tape *tape, bool forward)
{
    Error error;
    TapeItem item;
    do
        item = forward ? tape_read(tape, NULL, &error) : tape_backspace(tape, &error);
    while (item == TAPE_BLOCK);
    if (item != TAPE_MARK)
        passed(program, item, forward ? SENSE_DATA_CHECK : SENSE_LOAD_POINT, &error);
}

void tape_command(ChannelProgram *program, Tape *tape)
{
    static const uint8_t no_sense[SENSE_SIZE];
    uint8_t command = program->command;
    Error error;
    switch (command) {
    case READ:
        read_forward(program, tape);
        break;
    case READ_BACKWARD:
        read_backward(program, tape);
        break;
    case WRITE:
    case WRITE_MARK:
        write_block(program, tape);
        break;
    case SENSE:
        ccw_deliver(program, no_sense, sizeof no_sense, false);
        break;
    case REWIND:
    case UNLOAD:
        tape->position = (TapePosition){0};
        break;
    case BACK_BLOCK:
        passed(program, tape_backspace(tape, &error), SENSE_LOAD_POINT, &error);
        break;
    case FORWARD_BLOCK:
        passed(program, tape_read(tape, NULL, &error), SENSE_DATA_CHECK, &error);
        break;
    case BACK_FILE:
    case FORWARD_FILE:
        space_file(program, tape, command == FORWARD_FILE);
        break;
    default:
        if (command != ERASE_GAP && (command & MODE_SET_MASK) != NO_OPERATION)
            ccw_unit_check(program, SENSE_COMMAND_REJECT);
    }
}
