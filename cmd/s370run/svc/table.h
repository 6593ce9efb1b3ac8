/* The one table of supervisor calls. It serves dispatch, --trace svc and docs/services.md. */
#ifndef SVC_TABLE_H
#define SVC_TABLE_H

#include "svc/supervisor.h"

#include <stdio.h>

typedef struct {
    const char *name; /* NULL where MVS has no such call */
    Service *handler; /* NULL where it is not supported */
    /*
     * What the trace shows: the registers passed, then '>' and those returned. Each is a
     * hexadecimal digit, followed by 'n' if it points to a name. LOAD is "0n1>01".
     */
    const char *signature;
    const char *remarks; /* for the manual: what is missing or different */
} SvcEntry;

const SvcEntry *svc_entry(uint8_t number);
/* The table in Markdown. */
void svc_print_table(FILE *out);

#endif
