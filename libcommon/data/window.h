/*
 * One buffer over a file, for reading and writing at any offset. Going through a file in order
 * takes few system calls, and a work file that fits the buffer takes none.
 */
#ifndef DATA_WINDOW_H
#define DATA_WINDOW_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* Start from {.fd = FD}. With -1, a nameless file is made if one is needed. */
typedef struct {
    int fd;
    bool appending; /* the descriptor has O_APPEND */
    bool eager;     /* the file will be synced, so writing it out may as well begin early */
    uint8_t *bytes;
    uint64_t offset;
    size_t length;
    size_t dirty_from, dirty_to;
} Window;

/* These give the address of `size` bytes, at most 128K, valid until the next call; or NULL. */
const uint8_t *window_read(Window *window, uint64_t offset, size_t size, Error *error);
/* The caller fills them all. */
uint8_t *window_write(Window *window, uint64_t offset, size_t size, Error *error);

bool window_flush(Window *window, Error *error);
/* Leaves the descriptor open. */
void window_free(Window *window);

#endif
