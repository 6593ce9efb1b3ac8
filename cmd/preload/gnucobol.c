/*
 * Loaded into a GnuCOBOL program that runs as a step. Only the program knows whether it takes a
 * file as lines or as records of some length. So before each OPEN this tells the step's runner, and
 * waits while that stages the file to suit.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SEQUENTIAL = 0, LINE_SEQUENTIAL = 1 };
enum { OPEN_OUTPUT = 2, OPEN_EXTEND = 4 };
enum { LONGEST_DD_NAME = 8 };

/* The starts of two structures of libcob.so.4, which that library's version number fixes. */
typedef struct {
    size_t size;
    const char *data;
} CobolField;

typedef struct {
    const void *select_name, *status;
    const CobolField *assign;
    const void *others[7];
    size_t record_least, record_most, key_count;
    int fd;
    unsigned char organization;
} CobolFile;

typedef void CobolOpen(CobolFile *file, int mode, int sharing, CobolField *status);
CobolOpen cob_open;

static int runner = -1;

/* Programs that this one starts are left alone. */
__attribute__((constructor)) static void find_runner(void)
{
    const char *number = getenv("BATCH370_DECLARE");
    if (number)
        runner = (int)strtol(number, NULL, 10);
    unsetenv("BATCH370_DECLARE");
    unsetenv("LD_PRELOAD");
}

/* The length of the DD name that the file is assigned to, or 0 if that is a path. */
static int dd_name_length(const CobolField *assign)
{
    size_t length = assign->size;
    while (length && (assign->data[length - 1] == ' ' || assign->data[length - 1] == '\0'))
        length--;
    for (size_t i = 0; i < length; i++)
        if (!strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$", assign->data[i]))
            return 0;
    return length <= LONGEST_DD_NAME ? (int)length : 0;
}

static void declare(const CobolFile *file, int mode)
{
    int length = file->assign && file->assign->data ? dd_name_length(file->assign) : 0;
    const char *records = file->record_least == file->record_most ? "fixed" : "variable";
    char answer;
    if (runner < 0 || length == 0 || file->organization > LINE_SEQUENTIAL)
        return;
    dprintf(runner, "open dd=%.*s mode=%s records=%s length=%zu\n", length, file->assign->data,
            mode == OPEN_OUTPUT   ? "write"
            : mode == OPEN_EXTEND ? "extend"
                                  : "read",
            file->organization == SEQUENTIAL ? records : "lines", file->record_most);
    if (read(runner, &answer, 1) != 1)
        _exit(EXIT_FAILURE);
}

void cob_open(CobolFile *file, int mode, int sharing, CobolField *status)
{
    CobolOpen *real;
    *(void **)&real = dlsym(RTLD_NEXT, "cob_open");
    declare(file, mode);
    real(file, mode, sharing, status);
}
