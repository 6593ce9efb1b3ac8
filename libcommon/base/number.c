#include "base/number.h"

#include <ctype.h>
#include <string.h>

static bool parse_digits(const char *text, size_t length, uint64_t most, uint64_t *value)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        uint64_t digit = (uint64_t)(text[i] - '0');
        if (digit > 9 || digit > most || sum > (most - digit) / 10)
            return false;
        sum = sum * 10 + digit;
    }
    if (length)
        *value = sum;
    return length > 0;
}

bool parse_number(const char *text, uint64_t most, uint64_t *value)
{
    return parse_digits(text, strlen(text), most, value);
}

bool parse_size(const char *text, uint64_t most, uint64_t *value)
{
    static const char units[] = "KMG";
    size_t length = strlen(text);
    const char *unit = length ? strchr(units, toupper((unsigned char)text[length - 1])) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    if (!parse_digits(text, unit ? length - 1 : length, most >> shift, value))
        return false;
    *value <<= shift;
    return true;
}
