/*
 * Virtual storage. A subpool is a numbered set of pages with one owner and one key: 0-127 are the
 * program's own, and go when their task does.
 */
#ifndef SVC_STORAGE_H
#define SVC_STORAGE_H

#include "svc/supervisor.h"

/* As an unconditional GETMAIN by the running task: abends S80A if the region is full. */
uint32_t storage_get(Supervisor *sv, unsigned subpool, uint32_t length);
/* The same, giving 0 instead. */
uint32_t storage_try(Supervisor *sv, unsigned subpool, uint32_t length);
/* False, with nothing changed, if the area is not wholly allocated in that subpool. */
bool storage_free(Supervisor *sv, unsigned subpool, uint32_t address, uint32_t length);

/* Zeroed storage outside the region for a control block, which the program can only read. */
uint32_t system_get(Supervisor *sv, uint32_t length);
void system_free(Supervisor *sv, uint32_t address, uint32_t length);

#endif
