/*
 * Messages have IBM's numbers and layout: the number and a subject where the trouble is met, and
 * the meanings together at the end. The command also gives each whole on standard error.
 */
#include "message.h"

#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

enum { LISTING_LENGTH = 121, CODE_STEP = 4 };

static const struct {
    uint16_t editor, loader; /* numbers; with none of its own the loader uses the editor's */
    const char *text;
} messages[SAY_COUNT] = {
    [SAY_OPTION_IGNORED] = {10, 0, "option is not supported, and was ignored"},
    [SAY_ENTRY_UNKNOWN] = {53, 1173, "entry point is not an external name of the program"},
    [SAY_END_ENTRY_UNKNOWN] = {63, 1182, "entry point on an END card is not defined"},
    [SAY_ENTRY_NOT_IN_ROOT] = {73, 0, "entry point is not in the root segment"},
    [SAY_UNRESOLVED] = {132, 1012, "unresolved external reference"},
    [SAY_NO_TEXT] = {143, 1093, "no text was read, so no module was made"},
    [SAY_EXCLUSIVE_ALLOWED] = {161, 0, "exclusive call from a segment, allowed by XCAL"},
    [SAY_EXCLUSIVE] = {172, 0, "exclusive call from a segment; XCAL would allow it"},
    [SAY_EXCLUSIVE_INVALID] = {182, 0, "exclusive call that no common segment also makes"},
    [SAY_ONE_SEGMENT] = {201, 0, "OVLY was ignored: the program has only one segment"},
    [SAY_NO_CONTINUATION] = {212, 0, "expected continuation card was not found"},
    [SAY_DAMAGED_DECK] = {224, 1144, "damaged object deck"},
    [SAY_DAMAGED_MODULE] = {234, 1154, "load module cannot be used as input"},
    [SAY_DEFINED_TWICE] = {241, 1101, "external name is defined twice; the first is used"},
    [SAY_CANNOT_OPEN] = {284, 1024, "data set cannot be opened"},
    [SAY_INPUT_OUTPUT] = {294, 1034, "data set cannot be read"},
    [SAY_BAD_STATEMENT] = {302, 1142, "invalid control statement"},
    [SAY_TOO_MANY_REGIONS] = {314, 0, "more than 4 overlay regions"},
    [SAY_TOO_MANY_SEGMENTS] = {324, 0, "more than 255 overlay segments"},
    [SAY_TOO_MANY_ALIASES] = {332, 0, "more than 64 aliases; this one was ignored"},
    [SAY_NO_MEMBER] = {342, 0, "library has no such member"},
    [SAY_CANNOT_BIND] = {364, 1194, "program cannot be linked"},
    [SAY_NOT_STORED] = {394, 0, "module could not be stored"},
    [SAY_NAME_TAKEN] = {421, 0, "member exists and (R) was not given; trying TEMPNAME"},
    [SAY_NO_DD] = {432, 0, "no DD statement has this name"},
    [SAY_TOO_MANY_CALLS] = {454, 0, "segment calls more than 340 names in other segments"},
    [SAY_NOT_CALLED] = {461, 1001, "external reference left unresolved, as NCAL or LIBRARY asked"},
    [SAY_ALIAS_NOT_IN_ROOT] = {473, 0, "alias is an entry point outside the root segment"},
    [SAY_NESTED_TOO_DEEP] = {484, 0, "INCLUDE statements nest too deeply, or include each other"},
    [SAY_NAME_IN_LIBRARY] = {492, 0, "NAME statement outside the primary input was ignored"},
    [SAY_WRONG_ORGANIZATION] = {512, 0, "a library needs a member name, and other data takes none"},
    [SAY_ALSO_TAKEN] = {543, 0, "name is already in the library, and was not stored"},
    [SAY_COMMON_LONGER] = {552, 1232, "common area is longer than the section of the same name"},
    [SAY_NOT_MATCHED] = {642, 0, "name on a control statement is not a section of the program"},
    [SAY_IDENTIFIED] = {670, 0, "IDENTIFY data was added to the section"},
    [SAY_IDENTIFY_UNKNOWN] = {682, 0, "name on an IDENTIFY statement is not a section"},
    [SAY_ALIAS_IS_NAME] = {731, 0, "alias is the member's own name, and was ignored"},
};

static unsigned number_of(const Linker *linker, Message message)
{
    bool own = linker->mode == MODE_LOADER && messages[message].loader;
    return own ? messages[message].loader : messages[message].editor;
}

static const char *listing_dd(const Linker *linker)
{
    return linker->mode == MODE_LOADER ? "SYSLOUT" : "SYSPRINT";
}

static RecordWriter *open_print(Linker *linker, const char *dd)
{
    static const Attributes defaults = {.recfm = RECFM_FB | RECFM_ASA, .lrecl = LISTING_LENGTH};
    return step_writer(linker->step, dd, &defaults, &linker->listing_error);
}

bool listing_open(Linker *linker)
{
    bool needed = linker->mode == MODE_EDITOR || step_dd(linker->step, listing_dd(linker));
    if (needed)
        linker->listing = open_print(linker, listing_dd(linker));
    return !needed || linker->listing;
}

/* A line that is too long goes on in the next, and what the code page lacks is a period. */
static void put_line(Linker *linker, RecordWriter *writer, const char *text)
{
    const CodePage *page = step_description(linker->step)->codepage;
    size_t width = MAX(attributes_record_limit(writer_attributes(writer)), 2);
    Buffer line = {0};
    for (size_t left = strlen(text), size; left > 0; text += size, left -= size) {
        uint32_t character = '.';
        size = utf8_decode(text, left, &character);
        size = MAX(size, 1);
        int byte = codepage_byte(page ? page : codepage_default(), character);
        buffer_byte(&line, byte < 0 ? latin1_to_ebcdic['.'] : (uint8_t)byte);
        if (line.length < width && size < left)
            continue;
        if (!linker->listing_error.text[0])
            writer_put(writer, line.data, line.length, &linker->listing_error);
        line.length = 0;
        buffer_byte(&line, EBCDIC_BLANK);
    }
    buffer_free(&line);
}

void listing_line(Linker *linker, const char *format, ...)
{
    if (!linker->listing || !(linker->options.flags & OPTION_PRINT))
        return;
    Buffer line = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&line, format, values);
    va_end(values);
    put_line(linker, linker->listing, buffer_text(&line));
    buffer_free(&line);
}

bool listing_close(Linker *linker)
{
    const char *dds[] = {listing_dd(linker), "SYSTERM"};
    RecordWriter *writers[] = {linker->listing, linker->terminal};
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        if (linker->listing_error.text[0])
            writer_abandon(writers[i]);
        else if (writers[i])
            step_close_writer(linker->step, dds[i], writers[i], &linker->listing_error);
    }
    linker->listing = linker->terminal = NULL;
    return !linker->listing_error.text[0];
}

/* Where someone who is not reading the listing will see it. */
static void announce(Linker *linker, unsigned code, const char *text)
{
    if (linker->mode == MODE_COMMAND) {
        diag_report(code >= CODE_ERROR ? DIAG_ERROR : DIAG_WARNING,
                    linker->place.file ? &linker->place : NULL, "%s", text);
        return;
    }
    if (code >= CODE_ERROR)
        step_message(linker->step, "%s", text);
    if (!linker->terminal && linker->options.flags & OPTION_TERM &&
        step_dd(linker->step, "SYSTERM"))
        linker->terminal = open_print(linker, "SYSTERM");
    if (linker->terminal) {
        char *line = xprintf(" %s", text);
        put_line(linker, linker->terminal, line);
        free(line);
    }
}

void say(Linker *linker, Message message, const char *subject, ...)
{
    unsigned number = number_of(linker, message), code = number % 10 * CODE_STEP;
    Buffer about = {0}, whole = {0};
    va_list values;
    va_start(values, subject);
    buffer_vprintf(&about, subject, values);
    va_end(values);
    buffer_printf(&whole, "IEW%04u %s%s", number, messages[message].text, about.length ? ": " : "");
    append_printable(&whole, buffer_text(&about), about.length);
    if (linker->mode != MODE_COMMAND && linker->place.file)
        buffer_printf(&whole, " (%s, card %u)", linker->place.file, linker->place.line);

    listing_line(linker, " IEW%04u  %s", number, buffer_text(&about));
    if (message != SAY_IDENTIFIED)
        announce(linker, code, buffer_text(&whole));
    linker->edit.said |= UINT64_C(1) << message;
    linker->edit.code = MAX(linker->edit.code, code);
    linker->code = MAX(linker->code, code);
    linker->stopped |= code == CODE_TERMINAL;
    buffer_free(&about);
    buffer_free(&whole);
}

void say_directory(Linker *linker)
{
    if (linker->edit.said)
        listing_line(linker, "0%73s", "DIAGNOSTIC MESSAGE DIRECTORY");
    for (Message message = 0; message < SAY_COUNT; message++) {
        if (!(linker->edit.said >> message & 1))
            continue;
        unsigned number = number_of(linker, message), code = number % 10 * CODE_STEP;
        const char *level = code >= CODE_ERROR ? "ERROR - " : code ? "WARNING - " : "";
        listing_line(linker, "0   IEW%04u %s%s", number, level, messages[message].text);
    }
}
