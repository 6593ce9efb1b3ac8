/*
 * COBC: has GnuCOBOL compile SYSIN, with the copybooks of SYSLIB, into the member SYSLMOD. PARM
 * holds more options for cobc.
 */
#include "host_run.h"

#include "base/file.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Signs of zoned numbers as EBCDIC has them, so that translating them as text keeps their value. */
#define OPTIONS "-x -std=ibm -fsign=EBCDIC"

enum { COMPILATION_FAILED = 12, LARGEST_SOURCE = 64 * 1024 * 1024, INDICATOR_COLUMN = 6 };

/* A main program cannot have USING, so one that expects its PARM that way gets this before it. */
#define CALLER                                                \
    "       IDENTIFICATION DIVISION.\n"                       \
    "       PROGRAM-ID. BATCH370-PARM.\n"                     \
    "       DATA DIVISION.\n"                                 \
    "       WORKING-STORAGE SECTION.\n"                       \
    "       01  PARM.\n"                                      \
    "           05  PARM-LENGTH PIC S9(4) COMP.\n"            \
    "           05  PARM-TEXT PIC X(32760) VALUE SPACES.\n"   \
    "       PROCEDURE DIVISION.\n"                            \
    "           ACCEPT PARM-TEXT FROM ARGUMENT-VALUE\n"       \
    "           COMPUTE PARM-LENGTH =\n"                      \
    "               FUNCTION STORED-CHAR-LENGTH(PARM-TEXT)\n" \
    "           CALL '%.*s' USING PARM\n"                     \
    "           STOP RUN.\n"

static void blank_comments(char *source)
{
    for (char *line = source; *line;) {
        size_t length = strcspn(line, "\n");
        if (length > INDICATOR_COLUMN && strchr("*/", line[INDICATOR_COLUMN]))
            memset(line, ' ', length);
        line += length + (line[length] != '\0');
    }
}

/* The span of the pattern's first group in the first match; rm_so is -1 if it took no part. */
static regmatch_t find_group(const char *text, const char *pattern)
{
    regex_t compiled;
    regmatch_t groups[2] = {{-1, -1}, {-1, -1}};
    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_ICASE) == 0) {
        if (regexec(&compiled, text, COUNT_OF(groups), groups, 0) != 0)
            groups[1].rm_so = -1;
        regfree(&compiled);
    }
    return groups[1];
}

static bool add_caller(Staging *staging, const char *source_path, Words *arguments, Error *error)
{
    Buffer source = {0};
    bool ok = file_read(source_path, LARGEST_SOURCE, &source, error);
    char *text = buffer_text(&source);
    blank_comments(text);
    regmatch_t name = find_group(text, "PROGRAM-ID[.[:space:]0-9'\"]+([A-Z][-A-Z0-9_]*)");
    if (ok && name.rm_so >= 0 &&
        find_group(text, "PROCEDURE +DIVISION[[:space:]0-9]*(USING)?").rm_so >= 0) {
        char *path = *VECTOR_PUSH(arguments) =
            arena_printf(&staging->arena, "%s/caller.cob", staging->directory);
        const char *caller = arena_printf(&staging->arena, CALLER, (int)(name.rm_eo - name.rm_so),
                                          text + name.rm_so);
        ok = file_replace(path, caller, strlen(caller), false, error);
    }
    buffer_free(&source);
    return ok;
}

static char *find_compiler(Arena *arena)
{
    char *rest = arena_strdup(arena, getenv("PATH") ? getenv("PATH") : "/usr/bin");
    for (const char *directory; (directory = strsep(&rest, ":"));) {
        char *path = arena_printf(arena, "%s/cobc", directory);
        if (*directory == '/' && access(path, X_OK) == 0)
            return path;
    }
    return NULL;
}

static bool prepare(Staging *staging, Words *arguments, Words *variables, Error *error)
{
    Arena *arena = &staging->arena;
    const char *parm = step_description(staging->step)->parm;
    const Staged *source = staging_find(staging, "SYSIN"),
                 *module = staging_find(staging, "SYSLMOD");
    const Staged *copybooks = staging_find(staging, "SYSLIB");
    if (!source || !module || !module->dd->locations->member[0])
        return error_set(error, "COBC needs a SYSIN DD, and a SYSLMOD DD that names a member");
    if (!(*VECTOR_PUSH(arguments) = find_compiler(arena)))
        return error_set(error, "cobc is not on PATH: install GnuCOBOL");
    words_split(arguments, OPTIONS, arena);
    words_split(arguments, parm ? parm : "", arena);
    if (copybooks && copybooks->dd->locations->kind != LOCATION_DUMMY)
        *VECTOR_PUSH(variables) = arena_printf(arena, "COBCPY=%s", copybooks->path);
    *VECTOR_PUSH(arguments) = arena_printf(arena, "-o%s", module->path);
    if (!add_caller(staging, source->path, arguments, error))
        return false;
    *VECTOR_PUSH(arguments) = arena_strdup(arena, source->path);
    return true;
}

int main(int argc, char **argv)
{
    static const HostProgram compiler = {.input_dd = "",
                                         .output_dd = "SYSPRINT",
                                         .errors_dd = "SYSPRINT",
                                         .prepare = prepare,
                                         .failure_code = COMPILATION_FAILED};
    Step *step = step_start("cobc", argc, argv);
    return step ? host_run(step, &compiler) : STATUS_TOOL_FAILED;
}
