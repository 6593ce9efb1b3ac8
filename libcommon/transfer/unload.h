/*
 * IEBCOPY's unloaded form of a library: a sequential data set of spanned records. The first gives
 * the library's attributes and device, the second its extents. The rest hold its directory and
 * members, each block after a 12-byte copy of its disk address and lengths.
 */
#ifndef TRANSFER_UNLOAD_H
#define TRANSFER_UNLOAD_H

#include "data/records.h"
#include "transfer/member.h"

/* Whether a data set's first record is that of an unload. */
bool unload_recognize(const Record *first);

/*
 * Makes a new library at `path` from an unload, whose first record has been read. Damaged members
 * are left out and named in `lost`, as by foreign_load.
 */
bool unload_read(RecordReader *reader, const Record *first, const char *path, Buffer *lost,
                 Error *error);

/* The attributes to unload a library with: its own, with a block size that holds every member. */
bool unload_label(Library *library, Attributes *label, Error *error);
/* The attributes of the unload of such a library. */
Attributes unload_attributes(const Attributes *library);
/* Unloads every member. `label` is from unload_label. */
bool unload_write(Library *library, const Attributes *label, RecordWriter *writer, Error *error);

#endif
