#include "transfer/statistics.h"

#include "base/bytes.h"

#include <string.h>

enum {
    VERSION = 0,
    LEVEL = 1,
    SECONDS = 3,
    CREATED = 4, /* packed, 0CYYDDDF */
    CHANGED = 8,
    HOURS = 12,
    MINUTES = 13,
    LINES = 14,
    FIRST_LINES = 16,
    CHANGED_LINES = 18,
    USER = 20,
    USER_SIZE = 8,
    STATISTICS_SIZE = 30,
    EXTENDED_SIZE = 40,
};

static int from_decimal(uint32_t nibbles)
{
    return nibbles ? from_decimal(nibbles >> 4) * 10 + (int)(nibbles & 0xF) : 0;
}

static uint32_t to_decimal(int value)
{
    return value > 0 ? to_decimal(value / 10) << 4 | (uint32_t)(value % 10) : 0;
}

static bool decode_date(const uint8_t *at, struct tm *date)
{
    int digits = from_decimal(get32(at) >> 4);
    date->tm_year = digits / 1000;
    date->tm_mday = digits % 1000;
    bool valid = at[0] <= 1 && (at[3] & 0xF) > 9 && date->tm_mday >= 1 && date->tm_mday <= 366;
    timegm(date); /* finds the month */
    return valid;
}

bool statistics_decode(const DirectoryEntry *entry, Statistics *statistics)
{
    const uint8_t *data = entry->user_data;
    if (entry->ttr_count ||
        (entry->user_length != STATISTICS_SIZE && entry->user_length != EXTENDED_SIZE))
        return false;
    *statistics = (Statistics){.version = data[VERSION],
                               .level = data[LEVEL],
                               .changed = {.tm_hour = from_decimal(data[HOURS]),
                                           .tm_min = from_decimal(data[MINUTES]),
                                           .tm_sec = from_decimal(data[SECONDS])},
                               .lines = get16(data + LINES),
                               .first_lines = get16(data + FIRST_LINES),
                               .changed_lines = get16(data + CHANGED_LINES)};
    ebcdic_get_name(statistics->user, data + USER, USER_SIZE);
    return decode_date(data + CREATED, &statistics->created) &&
           decode_date(data + CHANGED, &statistics->changed);
}

static void encode_date(uint8_t *at, const struct tm *date)
{
    put32(at, to_decimal(date->tm_year * 1000 + date->tm_yday + 1) << 4 | 0xF);
}

void statistics_encode(const Statistics *statistics, DirectoryEntry *entry)
{
    uint8_t *data = memset(entry->user_data, 0, STATISTICS_SIZE);
    entry->ttr_count = 0;
    entry->user_length = STATISTICS_SIZE;
    data[VERSION] = statistics->version;
    data[LEVEL] = statistics->level;
    encode_date(data + CREATED, &statistics->created);
    encode_date(data + CHANGED, &statistics->changed);
    data[HOURS] = (uint8_t)to_decimal(statistics->changed.tm_hour);
    data[MINUTES] = (uint8_t)to_decimal(statistics->changed.tm_min);
    data[SECONDS] = (uint8_t)to_decimal(statistics->changed.tm_sec);
    put16(data + LINES, statistics->lines);
    put16(data + FIRST_LINES, statistics->first_lines);
    put16(data + CHANGED_LINES, statistics->changed_lines);
    ebcdic_put_name(data + USER, STATISTICS_SIZE - USER, statistics->user);
}
