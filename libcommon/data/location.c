/* A Location's name, and its form as pairs of text. */
#include "data/location.h"

#include "base/memory.h"
#include "base/number.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char *const kinds[] = {"dummy", "stored", "spool", "host", "stream", "tape", NULL};
static const char *const formats[] = {"auto", "text", "binary", "record", "print", NULL};
static const char *const labellings[] = {"sl", "nl", "blp", NULL};
static const char *const answers[] = {"no", "yes", NULL};

typedef enum {
    KEY_KIND,
    KEY_FD,
    KEY_FILEDATA,
    KEY_APPEND,
    KEY_DURABLE,
    KEY_READ_ONLY,
    KEY_OUTLIM,
    KEY_TRACKS,
    KEY_FILE,
    KEY_LABELS,
} NumberKey;

/* The fields that are numbers, some of them written as one of a list of words. */
static const struct {
    const char *key;
    const char *const *words;
    uint64_t most;
} number_keys[] = {
    [KEY_KIND] = {"kind", kinds, 0},
    [KEY_FD] = {"fd", NULL, INT32_MAX},
    [KEY_FILEDATA] = {"filedata", formats, 0},
    [KEY_APPEND] = {"append", answers, 0},
    [KEY_DURABLE] = {"durable", answers, 0},
    [KEY_READ_ONLY] = {"read-only", answers, 0},
    [KEY_OUTLIM] = {"outlim", NULL, INT64_MAX},
    [KEY_TRACKS] = {"tracks", NULL, UINT32_MAX},
    [KEY_FILE] = {"file", NULL, UINT16_MAX},
    [KEY_LABELS] = {"labels", labellings, 0},
};

const char *location_name(const Location *location)
{
    static const char *const streams[] = {"standard input", "standard output", "standard error"};
    if (location->dsname && location->dsname[0])
        return location->dsname;
    if (location->kind == LOCATION_STREAM)
        return (size_t)location->fd < COUNT_OF(streams) ? streams[location->fd] : "a stream";
    return location->paths[0] ? location->paths[0] : "DUMMY";
}

const CodePage *location_codepage(const Location *location)
{
    return location->codepage ? location->codepage : codepage_default();
}

const char *location_existing_path(const Location *location)
{
    for (size_t i = 0; i < LOCATION_LAYERS && location->paths[i]; i++)
        if (access(location->paths[i], F_OK) == 0)
            return location->paths[i];
    return NULL;
}

static void describe_number(const char *key, uint64_t value, LocationVisitor *visit, void *context)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, value);
    if (value)
        visit(context, key, digits);
}

static void describe_attributes(const Attributes *attributes, LocationVisitor *visit, void *context)
{
    if (dsorg_name(attributes->dsorg).text[0])
        visit(context, "dsorg", dsorg_name(attributes->dsorg).text);
    if (attributes->recfm)
        visit(context, "recfm", recfm_name(attributes->recfm).text);
    if (attributes->lrecl == LRECL_X)
        visit(context, "lrecl", "X");
    else
        describe_number("lrecl", attributes->lrecl, visit, context);
    describe_number("blksize", attributes->blksize, visit, context);
    describe_number("keylen", attributes->keylen, visit, context);
}

void location_describe(const Location *location, LocationVisitor *visit, void *context)
{
    const uint64_t numbers[] = {
        [KEY_KIND] = location->kind,           [KEY_FD] = (uint64_t)location->fd,
        [KEY_FILEDATA] = location->format,     [KEY_APPEND] = location->append,
        [KEY_DURABLE] = location->durable,     [KEY_READ_ONLY] = location->read_only,
        [KEY_OUTLIM] = location->record_limit, [KEY_TRACKS] = location->track_limit,
        [KEY_FILE] = location->tape.file,      [KEY_LABELS] = location->tape.labelling,
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (!number_keys[i].words)
            describe_number(number_keys[i].key, numbers[i], visit, context);
        else if (numbers[i])
            visit(context, number_keys[i].key, number_keys[i].words[numbers[i]]);
    }
    for (size_t i = 0; i < LOCATION_LAYERS && location->paths[i]; i++)
        visit(context, "path", location->paths[i]);
    if (location->dsname)
        visit(context, "dsname", location->dsname);
    if (location->member[0])
        visit(context, "member", location->member);
    if (location->tape.volser[0])
        visit(context, "volser", location->tape.volser);
    describe_attributes(&location->attributes, visit, context);
}

static bool parse_value(NumberKey key, const char *text, uint64_t *value, Error *error)
{
    const char *const *words = number_keys[key].words;
    if (!words)
        return parse_number(text, number_keys[key].most, value) ||
               error_code(error, EINVAL, "%s=%s is not a number from 0 to %" PRIu64,
                          number_keys[key].key, text, number_keys[key].most);
    Buffer choices = {0};
    for (*value = 0; words[*value] && strcasecmp(words[*value], text) != 0; ++*value)
        buffer_printf(&choices, "%s%s", *value ? ", " : "", words[*value]);
    bool ok = words[*value] || error_code(error, EINVAL, "%s=%s is not one of %s",
                                          number_keys[key].key, text, buffer_text(&choices));
    buffer_free(&choices);
    return ok;
}

static void set_number(Location *location, NumberKey key, uint64_t value)
{
    switch (key) {
    case KEY_KIND:
        location->kind = (LocationKind)value;
        break;
    case KEY_FD:
        location->fd = (int)value;
        break;
    case KEY_FILEDATA:
        location->format = (HostFormat)value;
        break;
    case KEY_APPEND:
        location->append = value;
        break;
    case KEY_READ_ONLY:
        location->read_only = value;
        break;
    case KEY_DURABLE:
        location->durable = value;
        break;
    case KEY_OUTLIM:
        location->record_limit = value;
        break;
    case KEY_TRACKS:
        location->track_limit = (uint32_t)value;
        break;
    case KEY_FILE:
        location->tape.file = (uint32_t)value;
        break;
    case KEY_LABELS:
        location->tape.labelling = (TapeLabelling)value;
        break;
    }
}

static bool add_layer(Location *location, const char *path, Error *error)
{
    for (size_t i = 0; i < LOCATION_LAYERS; i++) {
        if (!location->paths[i]) {
            location->paths[i] = path;
            return true;
        }
    }
    return error_code(error, EINVAL, "a data set has at most %d paths", LOCATION_LAYERS);
}

static bool set_name(char *field, size_t size, const char *key, const char *value, Error *error)
{
    return copy_string(field, size, value) ||
           error_code(error, EINVAL, "%s=%s is longer than %zu characters", key, value, size - 1);
}

bool location_set(Location *location, const char *key, const char *value, Arena *arena,
                  Error *error)
{
    for (NumberKey i = 0; i < COUNT_OF(number_keys); i++) {
        uint64_t number;
        if (strcasecmp(key, number_keys[i].key) != 0)
            continue;
        if (!parse_value(i, value, &number, error))
            return false;
        set_number(location, i, number);
        return true;
    }
    if (strcasecmp(key, "path") == 0)
        return add_layer(location, arena_strdup(arena, value), error);
    if (strcasecmp(key, "member") == 0)
        return set_name(location->member, MEMBER_SIZE, key, value, error);
    if (strcasecmp(key, "volser") == 0)
        return set_name(location->tape.volser, VOLSER_SIZE, key, value, error);
    if (strcasecmp(key, "dsname") != 0)
        return attributes_set(&location->attributes, key, value, error);
    location->dsname = arena_strdup(arena, value);
    return true;
}
