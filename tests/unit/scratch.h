/* For tests that need files: each runs in an empty directory of its own. */
#ifndef TESTS_SCRATCH_H
#define TESTS_SCRATCH_H

#include "unit.h"

#include "base/file.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static inline int enter_scratch(void **state)
{
    const char *parent = getenv("TMPDIR");
    *state = xprintf("%s/batch370-test-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(*state) ? chdir(*state) : -1;
}

static inline int leave_scratch(void **state)
{
    Error error;
    bool ok = chdir("/") == 0 && remove_tree(*state, &error);
    free(*state);
    return ok ? 0 : -1;
}

#define SCRATCH_TEST(name) cmocka_unit_test_setup_teardown(name, enter_scratch, leave_scratch)

static inline void make_file(const char *path, const char *text)
{
    Error error;
    assert_true(file_replace(path, text, strlen(text), false, &error));
}

static inline void assert_file(const char *path, const char *text)
{
    Buffer contents = {0};
    Error error;
    assert_true(file_read(path, SIZE_MAX, &contents, &error));
    assert_string_equal(buffer_text(&contents), text);
    buffer_free(&contents);
}

#endif
