/* Compression of one tape block or disk track, numbered as Hercules' images number it. */
#ifndef TAPE_COMPRESSION_H
#define TAPE_COMPRESSION_H

#include "base/buffer.h"

typedef enum { COMPRESSION_NONE, COMPRESSION_ZLIB, COMPRESSION_BZIP2 } Compression;

/* Appends the expanded bytes. False if they are damaged, or would be more than `limit`. */
bool decompress(Compression method, const uint8_t *data, size_t length, size_t limit, Buffer *out);
/* Replaces `out` with the zlib form of the bytes. False if that is no smaller. */
bool compress_smaller(const uint8_t *data, size_t length, Buffer *out);

#endif
