/*
 * Locks on single bytes of the journal. They belong to the open file, so the kernel drops them
 * when their holder dies, and two handles in one process exclude each other.
 */
#ifndef QUEUE_LOCK_H
#define QUEUE_LOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Owners and runs lock the byte of their token. */
enum { LOCK_TRANSACTION, LOCK_SYNC, LOCK_FIRST_TOKEN };

/* These wait, and set errno on failure. */
bool lock_exclusive(int fd, uint64_t byte);
bool lock_shared(int fd, uint64_t byte);
void lock_drop(int fd, uint64_t byte);
/* Whether any other open file has it. In doubt, true. */
bool lock_is_held(int fd, uint64_t byte);

/* Makes any number a byte that can be locked. */
uint64_t lock_token(uint64_t number);
/* One that nobody else has. */
uint64_t lock_fresh_token(void);

#endif
