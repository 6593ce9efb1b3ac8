/*
 * Allocation that does not return failure. Running out of memory is the one error that ends a
 * tool from library code, with status 125: stored state changes only by atomic steps, so that is
 * as safe as a kill. A size that comes from input is checked against a limit before it gets here.
 */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

void *xmalloc(size_t size);
void *xcalloc(size_t count, size_t size);
void *xrealloc(void *old, size_t count, size_t size);
char *xstrdup(const char *text);
char *xstrndup(const char *text, size_t length);
char *xprintf(const char *format, ...) PRINTF_LIKE(1, 2);

/* Copies into an array of the given size. False if the text had to be cut. */
bool copy_string(char *to, size_t size, const char *from);

/* A growing array. Zeroed it is empty; free(v.items) releases it. */
#define VECTOR(type)            \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Appends a zeroed item and gives its address, which holds until the next push. */
#define VECTOR_PUSH(v)                                                                     \
    ((v)->items = vector_grow((v)->items, (v)->count, &(v)->capacity, sizeof *(v)->items), \
     &(v)->items[(v)->count++])

void *vector_grow(void *items, size_t count, size_t *capacity, size_t item_size);

#endif
