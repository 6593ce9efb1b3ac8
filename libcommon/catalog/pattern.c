/* Patterns of data set names. Matching takes time in proportion to pattern times name. */
#include "catalog/catalog.h"

#include <ctype.h>
#include <string.h>

/* A set of places in the name, a bit for each: 0 is its start, its length is its end. */
typedef uint64_t Places;

static Places after_run(Places from, const char *name, size_t length, bool crosses_periods)
{
    for (size_t i = 0; i < length; i++)
        if ((from >> i & 1) && (crosses_periods || name[i] != '.'))
            from |= (Places)2 << i;
    return from;
}

static Places after_character(Places from, const char *name, size_t length, char wanted)
{
    Places to = 0;
    bool any = wanted == '%' || wanted == '?';
    for (size_t i = 0; i < length; i++)
        if ((from >> i & 1) && (any ? name[i] != '.' : name[i] == toupper((unsigned char)wanted)))
            to |= (Places)2 << i;
    return to;
}

bool dsname_matches(const char *pattern, const char *name)
{
    size_t length = strnlen(name, DSNAME_SIZE);
    Places places = 1;
    if (strncmp(pattern, "**.", 3) == 0) {
        places |= after_character(after_run(places, name, length, true), name, length, '.');
        pattern += 3;
    }
    while (*pattern && places) {
        if (strncmp(pattern, ".**", 3) == 0) { /* it may stand for no qualifier at all */
            places |= after_run(after_character(places, name, length, '.'), name, length, true);
            pattern += 3;
        } else if (*pattern == '*') {
            bool crosses = pattern[1] == '*';
            places = after_run(places, name, length, crosses);
            pattern += 1 + crosses;
        } else {
            places = after_character(places, name, length, *pattern++);
        }
    }
    return (places >> length & 1) || after_character(places, name, length, '.');
}
