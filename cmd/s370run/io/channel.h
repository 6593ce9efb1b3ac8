/*
 * The blocks of an open DCB's current data set, at the addresses that the program sees.
 *
 * In a library those are the addresses of io/shelf.h, and going to one opens the member that has
 * it. Functions that take no Error abend when they fail.
 */
#ifndef IO_CHANNEL_H
#define IO_CHANNEL_H

#include "io/file.h"

/* Opens file->part. */
bool channel_attach(OpenFile *file, Error *error);
/* Closes it. After an abend a member or a host file is left as it was, and other data is kept. */
bool channel_detach(OpenFile *file, bool abnormal, Error *error);
void channel_abandon(OpenFile *file);
/* Lets others see what has been printed. */
void channel_publish(OpenFile *file);
/* Makes what has been written take effect, and goes on as an update. */
void channel_commit(OpenFile *file);
/* Before a DCB is opened: lets it see what other DCBs have written to the same data set. */
void channel_settle_others(OpenFile *file);

/* How text and in-stream data are to be blocked for the DCB. */
Attributes blocking_for(const OpenFile *file);
/* Gives the file itself, or its records in blocks that suit the DCB. `own` are its attributes. */
BlockFile *fit_blocks(const OpenFile *file, BlockFile *blocks, const Attributes *own, Error *error);
/* Makes a member of the current library, or with NULL its directory, the one that is read. */
bool channel_open_slot(OpenFile *file, const Slot *slot, Error *error);

/* False at the end of the data. */
bool channel_read(OpenFile *file, Block *block);
void channel_write(OpenFile *file, const Block *block);
void channel_rewrite(OpenFile *file, Ttr ttr, const Block *block);
/* Leaves the rest of the track unused. */
void channel_end_track(OpenFile *file);
/* Ends the data here if the last operation wrote, and then goes to its start or its end. */
void channel_end_data(OpenFile *file, bool rewind);

bool channel_can_position(const OpenFile *file);
/* Goes to just before a block. `part` is its library's place in a concatenation of them. */
void channel_point(OpenFile *file, uint8_t part, Ttr ttr);
/* The same by the number of a block on a tape, from 1. */
void channel_point_block(OpenFile *file, uint32_t number);
/* False at the start. */
bool channel_backspace(OpenFile *file);
/* Makes file->blocks the file that has this track, or gives false. The position is kept. */
bool channel_select(OpenFile *file, uint8_t part, uint32_t track);
/* Starts the member that will be written, if that has not been done. */
void channel_begin_member(OpenFile *file);
/* Puts the position in the DCB. */
void channel_show(OpenFile *file);

#endif
