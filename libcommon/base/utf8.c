#include "base/utf8.h"

/* The least character that needs each size. A longer spelling is not UTF-8. */
static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};

size_t utf8_decode(const char *text, size_t length, uint32_t *character)
{
    if (length == 0)
        return 0;
    uint8_t first = (uint8_t)text[0];
    *character = first;
    if (first < 0x80)
        return 1;
    size_t size = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    if (first < 0xC0 || first > 0xF4 || size > length)
        return 0;
    uint32_t value = first & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if (((uint8_t)text[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | ((uint8_t)text[i] & 0x3FU);
    }
    bool surrogate = value >= 0xD800 && value <= 0xDFFF;
    if (value < least[size] || value > 0x10FFFF || surrogate)
        return 0;
    *character = value;
    return size;
}

void utf8_append(Buffer *out, uint32_t character)
{
    unsigned size = 4;
    while (character < least[size])
        size--;
    unsigned lead = size == 1 ? 0 : 0xF00U >> size;
    buffer_byte(out, (uint8_t)(lead | character >> 6 * (size - 1)));
    while (--size)
        buffer_byte(out, (uint8_t)(0x80 | (character >> 6 * (size - 1) & 0x3F)));
}
