/*
 * BPXBATCH: runs "SH command" in a shell, or "PGM program arguments" without one. The text is that
 * of STDPARM if there is one, else PARM. With none, a shell reads its commands from STDIN.
 */
#include "host_run.h"

#include "base/file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_TEXT = 1024 * 1024 };

/* Its lines without their outer blanks. There are none if the step has no such DD. */
static bool read_lines(Staging *staging, const char *dd, Words *lines, Error *error)
{
    const Staged *staged = staging_find(staging, dd);
    Buffer text = {0};
    bool ok = !staged || file_read(staged->path, LONGEST_TEXT, &text, error) ||
              error_prefix(error, "%s", dd);
    char *rest = arena_strdup(&staging->arena, buffer_text(&text));
    for (char *line; (line = strsep(&rest, "\r\n"));) {
        line += strspn(line, " \t");
        for (size_t length = strlen(line); length && line[length - 1] == ' '; length--)
            line[length - 1] = '\0';
        if (*line)
            *VECTOR_PUSH(lines) = line;
    }
    buffer_free(&text);
    return ok;
}

static const char *command_text(Staging *staging, Error *error)
{
    const char *parm = step_description(staging->step)->parm;
    Words lines = {0};
    Buffer joined = {0};
    bool ok = read_lines(staging, "STDPARM", &lines, error);
    for (size_t i = 0; i < lines.count; i++)
        buffer_printf(&joined, "%s%s", i ? " " : "", lines.items[i]);
    const char *text = arena_strdup(&staging->arena, lines.count ? buffer_text(&joined)
                                                     : parm      ? parm
                                                                 : "");
    buffer_free(&joined);
    free(lines.items);
    return ok ? text + strspn(text, " ") : NULL;
}

static bool read_variables(Staging *staging, Words *variables, Error *error)
{
    size_t kept = 0;
    if (!read_lines(staging, "STDENV", variables, error))
        return false;
    for (size_t i = 0; i < variables->count; i++) {
        char *line = variables->items[i];
        if (*line != '#' && (*line == '=' || !strchr(line, '=')))
            return error_set(error, "STDENV: '%s' is not NAME=VALUE", line);
        if (*line != '#')
            variables->items[kept++] = line;
    }
    variables->count = kept;
    return true;
}

/* What follows the word, or NULL if the text does not start with it. */
static const char *after_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    if (strncasecmp(text, word, length) != 0 || (text[length] && text[length] != ' '))
        return NULL;
    return text + length + strspn(text + length, " ");
}

static bool prepare(Staging *staging, Words *arguments, Words *variables, Error *error)
{
    const char *text = command_text(staging, error);
    if (!text || !read_variables(staging, variables, error))
        return false;
    if (after_word(text, "PGM")) {
        words_split(arguments, after_word(text, "PGM"), &staging->arena);
        return arguments->count || error_set(error, "PGM names no program");
    }
    const char *command = after_word(text, "SH") ? after_word(text, "SH") : text;
    words_split(arguments, *command ? "/bin/sh -c" : "/bin/sh", &staging->arena);
    if (*command)
        *VECTOR_PUSH(arguments) = arena_strdup(&staging->arena, command);
    return true;
}

int main(int argc, char **argv)
{
    static const HostProgram shell = {
        .input_dd = "STDIN", .output_dd = "STDOUT", .prepare = prepare};
    Step *step = step_start("bpxbatch", argc, argv);
    return step ? host_run(step, &shell) : STATUS_TOOL_FAILED;
}
