#include "tape/compression.h"

#include <bzlib.h>
#include <zlib.h>

bool decompress(Compression method, const uint8_t *data, size_t length, size_t limit, Buffer *out)
{
    uint8_t *to = buffer_reserve(out, limit);
    if (method == COMPRESSION_ZLIB) {
        uLongf size = limit;
        if (uncompress(to, &size, data, length) != Z_OK)
            return false;
        out->length += size;
    } else if (method == COMPRESSION_BZIP2) {
        unsigned size = (unsigned)limit;
        /* libbz2 only reads its input, but does not declare so. */
        if (BZ2_bzBuffToBuffDecompress((char *)to, &size, (char *)data, (unsigned)length, 0, 0))
            return false;
        out->length += size;
    } else if (method == COMPRESSION_NONE && length <= limit) {
        buffer_append(out, data, length);
    } else {
        return false;
    }
    return true;
}

bool compress_smaller(const uint8_t *data, size_t length, Buffer *out)
{
    out->length = 0;
    uLongf size = length - 1;
    if (compress2(buffer_reserve(out, length), &size, data, length, Z_DEFAULT_COMPRESSION) != Z_OK)
        return false;
    out->length = size;
    return true;
}
