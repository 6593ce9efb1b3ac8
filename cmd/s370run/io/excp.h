/* A channel program as it runs: a chain of channel command words (CCWs) that a device obeys. */
#ifndef IO_EXCP_H
#define IO_EXCP_H

#include "io/tracks.h"

typedef struct {
    OpenFile *file;
    uint32_t iob;
    uint32_t next; /* the address after the current CCW */
    uint32_t steps;
    uint8_t command, flags;
    uint32_t address, count;
    Outcome outcome;
} ChannelProgram;

/* Of a disk: the head, and the last field that has passed it. */
typedef enum { PAST_INDEX, PAST_COUNT, PAST_KEY, PAST_DATA } Orientation;

typedef struct {
    Track *track;
    uint8_t extent;
    uint32_t record;
    Orientation orientation;
    unsigned revolutions; /* without finding anything */
} DiskHead;

/*
 * Each moves a field between the device and the areas of the current CCW and those that are
 * chained to it. What the program does not supply is zeros. The result is how much was moved.
 */
uint32_t ccw_deliver(ChannelProgram *program, const uint8_t *field, uint32_t length, bool last);
uint32_t ccw_collect(ChannelProgram *program, uint8_t *field, uint32_t length, bool last);
void ccw_unit_check(ChannelProgram *program, uint16_t sense);

/* Goes to the IOB's seek address. */
void disk_start(ChannelProgram *program, DiskHead *head);
void disk_command(ChannelProgram *program, DiskHead *head);
void tape_command(ChannelProgram *program, Tape *tape);

#endif
