#include "sort/number.h"

#include "base/memory.h"
#include "text/codepage.h"

#include <string.h>

enum { MINUS = 0x60, CLOSING_PARENTHESIS = 0x5D, SIGN_PLUS = 0xC, SIGN_MINUS = 0xD, SIGN_F = 0xF };

static const struct {
    char name[4];
    Format format;
} names[] = {
    {"CH", FORMAT_CH},   {"AQ", FORMAT_AQ},   {"AC", FORMAT_AC},  {"SS", FORMAT_SS},
    {"FL", FORMAT_FL},   {"BI", FORMAT_BI},   {"FI", FORMAT_FI},  {"PD", FORMAT_PD},
    {"ZD", FORMAT_ZD},   {"CTO", FORMAT_ZD},  {"OT", FORMAT_ZD},  {"CLO", FORMAT_CLO},
    {"OL", FORMAT_CLO},  {"CSL", FORMAT_CSL}, {"LS", FORMAT_CSL}, {"CST", FORMAT_CST},
    {"TS", FORMAT_CST},  {"FS", FORMAT_FS},   {"CSF", FORMAT_FS}, {"UFF", FORMAT_UFF},
    {"SFF", FORMAT_SFF},
};

Format format_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(names[i].name, name) == 0)
            return names[i].format;
    return FORMAT_NONE;
}

const char *format_name(Format format)
{
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i].format == format)
            return names[i].name;
    return "";
}

bool format_is_numeric(Format format)
{
    return format >= FORMAT_BI;
}

uint32_t format_longest(Format format)
{
    if (format == FORMAT_BI || format == FORMAT_FI)
        return 8;
    if (format == FORMAT_UFF || format == FORMAT_SFF)
        return 44;
    return format == FORMAT_PD ? 16 : 32;
}

uint32_t format_digits(Format format, uint32_t length)
{
    static const uint8_t binary_digits[] = {0, 3, 5, 8, 10, 20, 20, 20, 20};
    if (format == FORMAT_BI || format == FORMAT_FI)
        return binary_digits[MIN(length, 8U)];
    return MIN(format == FORMAT_PD ? 2 * length - 1 : length, (uint32_t)NUMBER_DIGITS);
}

uint32_t format_length(Format format, uint32_t digits)
{
    if (format == FORMAT_BI || format == FORMAT_FI)
        return digits <= 10 ? 4 : 8;
    if (format == FORMAT_PD)
        return digits / 2 + 1;
    return format == FORMAT_FS ? digits + 1 : digits;
}

/* Any odd nibble but F, as IBM's sort has it. */
bool sign_is_negative(unsigned nibble)
{
    return nibble % 2 == 1 && nibble != SIGN_F;
}

static bool is_digit(uint8_t byte)
{
    return byte >= EBCDIC_ZERO && byte <= EBCDIC_ZERO + 9;
}

static bool read_nibbles(const uint8_t *bytes, size_t digits, bool packed, Number *value)
{
    bool valid = true;
    for (size_t i = 0; i < digits; i++) {
        unsigned digit = (unsigned)(packed ? bytes[i / 2] >> (i % 2 ? 0 : 4) : bytes[i]) & 0xFU;
        valid = valid && digit <= 9;
        *value = *value * 10 + digit;
    }
    return valid;
}

/* Reads from the right, so that it is the leading digits of too long a number that are lost. */
static bool read_text(Format format, const uint8_t *bytes, size_t length, Number *value)
{
    Number weight = 1;
    size_t digits = 0;
    bool negative = false;
    while (length-- > 0) {
        uint8_t byte = bytes[length];
        if (is_digit(byte) && digits++ < NUMBER_DIGITS) {
            *value += weight * (byte - EBCDIC_ZERO);
            weight *= 10;
        }
        if (format == FORMAT_FS && !is_digit(byte))
            return byte == MINUS;
        negative |= format == FORMAT_SFF && (byte == MINUS || byte == CLOSING_PARENTHESIS);
    }
    return negative;
}

bool number_read(Format format, const uint8_t *bytes, size_t length, Number *value)
{
    bool valid = true;
    bool negative = false;
    *value = format == FORMAT_FI && bytes[0] & 0x80 ? -1 : 0;
    switch (format) {
    case FORMAT_BI:
    case FORMAT_FI:
        for (size_t i = 0; i < length; i++)
            *value = *value * 256 + bytes[i];
        break;
    case FORMAT_PD:
        valid = read_nibbles(bytes, 2 * length - 1, true, value) && (bytes[length - 1] & 0xF) > 9;
        negative = sign_is_negative(bytes[length - 1] & 0xFU);
        break;
    case FORMAT_ZD:
    case FORMAT_CLO:
        valid = read_nibbles(bytes, length, false, value);
        negative = sign_is_negative(bytes[format == FORMAT_ZD ? length - 1 : 0] >> 4U);
        break;
    case FORMAT_CSL:
    case FORMAT_CST:
        valid = read_nibbles(bytes + (format == FORMAT_CSL), length - 1, false, value);
        negative = bytes[format == FORMAT_CSL ? 0 : length - 1] == MINUS;
        break;
    default:
        negative = read_text(format, bytes, length, value);
    }
    if (negative)
        *value = -*value;
    return valid;
}

bool number_is_valid(Format format, const uint8_t *bytes, size_t length)
{
    Number value = 0;
    uint8_t last = bytes[length - 1];
    unsigned sign = format == FORMAT_PD ? last & 0xFU : last >> 4U;
    bool usual_sign = sign == SIGN_PLUS || sign == SIGN_MINUS || sign == SIGN_F;
    if (format == FORMAT_PD)
        return usual_sign && read_nibbles(bytes, 2 * length - 1, true, &value);
    for (size_t i = 0; i + 1 < length; i++)
        if (!is_digit(bytes[i]))
            return false;
    return format == FORMAT_ZD ? usual_sign && (last & 0xF) <= 9 : is_digit(last);
}

static bool write_binary(Format format, Number value, uint8_t *bytes, size_t length)
{
    if (format == FORMAT_BI && value < 0)
        value = -value;
    for (size_t i = length; i-- > 0; value >>= 8)
        bytes[i] = (uint8_t)value;
    return value == (format == FORMAT_FI && bytes[0] & 0x80 ? -1 : 0);
}

static bool write_floating_sign(Number size, bool negative, uint8_t *bytes, size_t length)
{
    memset(bytes, EBCDIC_BLANK, length);
    do {
        bytes[--length] = (uint8_t)(EBCDIC_ZERO + size % 10);
        size /= 10;
    } while (size && length);
    if (negative && length)
        bytes[length - 1] = MINUS;
    return size == 0 && (length || !negative);
}

bool number_write(Format format, Number value, bool sign_f, uint8_t *bytes, size_t length)
{
    if (format == FORMAT_BI || format == FORMAT_FI)
        return write_binary(format, value, bytes, length);
    Number size = value < 0 ? -value : value;
    if (format == FORMAT_FS)
        return write_floating_sign(size, value < 0, bytes, length);
    unsigned low = value < 0 ? SIGN_MINUS : sign_f ? SIGN_F : SIGN_PLUS;
    for (size_t i = length; i-- > 0;) {
        unsigned digit = (unsigned)(size % 10);
        size /= 10;
        if (format == FORMAT_ZD) {
            bytes[i] = (uint8_t)((i + 1 == length ? low : SIGN_F) << 4 | digit);
            continue;
        }
        bytes[i] = (uint8_t)(digit << 4 | low);
        if (i > 0) {
            low = (unsigned)(size % 10);
            size /= 10;
        }
    }
    return size == 0;
}

Number number_wrap(Number value)
{
    const Number limit = (Number)1000000000000000 * 10000000000000000;
    return value < limit && value > -limit ? value : value % limit;
}

bool number_parse(const char *text, Number *value)
{
    const char *digits = text + (text[0] == '+' || text[0] == '-');
    size_t length = strlen(digits);
    if (length == 0 || length > NUMBER_DIGITS || strspn(digits, "0123456789") != length)
        return false;
    *value = 0;
    read_nibbles((const uint8_t *)digits, length, false, value);
    if (text[0] == '-')
        *value = -*value;
    return true;
}
