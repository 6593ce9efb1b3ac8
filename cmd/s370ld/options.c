/* The options in PARM. */
#include "message.h"

#include "base/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* In a directory entry's byte of modes. */
enum { AMODE_MASK = 0x03, AMODE_31 = 0x02, AMODE_ANY = 0x03, RMODE_ANY = 0x10 };

/* Each may have NO in front, which does the opposite. Those with no flags change nothing here. */
static const struct {
    const char *name;
    uint32_t set, clear;
} switches[] = {
    {"LIST", OPTION_LIST, 0},
    {"MAP", OPTION_MAP, 0},
    {"XREF", OPTION_XREF, 0},
    {"LET", OPTION_LET, 0},
    {"CALL", OPTION_CALL, 0},
    {"NCAL", 0, OPTION_CALL},
    {"NCALL", 0, OPTION_CALL},
    {"XCAL", OPTION_XCAL, 0},
    {"TERM", OPTION_TERM, 0},
    {"PRINT", OPTION_PRINT, 0},
    {"STRIP", OPTION_NO_SOURCE, 0},
    {"RENT", MODULE_REENTERABLE, 0},
    {"REUS", MODULE_REUSABLE, 0},
    {"REFR", MODULE_REFRESHABLE, 0},
    {"OVLY", MODULE_OVERLAY, 0},
    {"TEST", MODULE_TEST, 0},
    {"OL", MODULE_ONLY_LOADABLE, 0},
    {"NE", MODULE_NOT_EDITABLE, 0},
    {"DC", 0, MODULE_NOT_DOWNWARD},
    {"DCBS", 0, 0},
    {"RES", 0, 0},
    {"SIZE", 0, 0},
};

bool options_set_mode(uint8_t *modes, const char *keyword, const char *value)
{
    static const struct {
        const char *keyword, *value;
        uint8_t mask, bits;
    } choices[] = {
        {"AMODE", "24", AMODE_MASK, 0},          {"AMODE", "31", AMODE_MASK, AMODE_31},
        {"AMODE", "ANY", AMODE_MASK, AMODE_ANY}, {"RMODE", "24", RMODE_ANY, 0},
        {"RMODE", "ANY", RMODE_ANY, RMODE_ANY},
    };
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (strcmp(keyword, choices[i].keyword) == 0 && strcmp(value, choices[i].value) == 0) {
            *modes = (uint8_t)((*modes & ~choices[i].mask) | choices[i].bits);
            return true;
        }
    return false;
}

static bool set_switch(Options *options, const char *word)
{
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (strcmp(word, switches[i].name) == 0)
            options->flags = (options->flags | switches[i].set) & ~switches[i].clear;
        else if (strncmp(word, "NO", 2) == 0 && strcmp(word + 2, switches[i].name) == 0)
            options->flags = (options->flags | switches[i].clear) & ~switches[i].set;
        else
            continue;
        return true;
    }
    return false;
}

static bool set_name(Name *name, const char *value)
{
    return strlen(value) <= MODULE_NAME_LENGTH && copy_string(name->text, sizeof name->text, value);
}

/* Takes KEY, KEY=VALUE or KEY(VALUE), and changes the text. */
static bool set_option(Options *options, char *word)
{
    char *value = word + strcspn(word, "=(");
    if (!*value)
        return set_switch(options, word);
    *value++ = '\0';
    value[strcspn(value, ")")] = '\0';
    uint64_t number;
    if (strcmp(word, "AC") == 0 && parse_number(value, UINT8_MAX, &number)) {
        options->authorization = (uint8_t)number;
        return true;
    }
    if (strcmp(word, "EP") == 0)
        return set_name(&options->entry, value);
    if (strcmp(word, "NAME") == 0)
        return set_name(&options->name, value);
    if (strcmp(word, "REUS") == 0)
        return set_switch(options, strcmp(value, "SERIAL") == 0 ? word : value);
    if (strcmp(word, "SIZE") == 0 || strcmp(word, "LIST") == 0 || strcmp(word, "LET") == 0)
        return set_switch(options, word);
    return options_set_mode(&options->modes, word, value);
}

static size_t option_length(const char *text, size_t most)
{
    size_t length = 0;
    for (int depth = 0; length < most && (depth > 0 || !strchr(", ", text[length])); length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return length;
}

void options_parse(Linker *linker, const char *parm)
{
    Options *options = &linker->options;
    size_t end = strcspn(parm, linker->mode == MODE_LOADER ? "/" : "");
    options->program_parm = parm[end] ? parm + end + 1 : "";
    for (size_t at = 0, length; at < end; at += length + 1) {
        at += parm[at] == '\'';
        length = option_length(parm + at, end - MIN(at, end));
        char *word = xstrndup(parm + at, length - (length && parm[at + length - 1] == '\''));
        for (char *letter = word; *letter; letter++)
            *letter = (char)toupper((unsigned char)*letter);
        if (*word && !set_option(options, word))
            say(linker, SAY_OPTION_IGNORED, "%.*s", (int)length, parm + at);
        free(word);
    }
    if (options->flags & MODULE_REENTERABLE)
        options->flags |= MODULE_REUSABLE;
}
