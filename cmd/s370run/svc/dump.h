/* The formatted parts of a dump. */
#ifndef SVC_DUMP_H
#define SVC_DUMP_H

#include "svc/kernel.h"
#include "svc/printer.h"

/* The TCB, RBs, load list, CDEs, extent lists, DEBs, TIOT and the map of subpools. */
void dump_control_blocks(Printer *printer, const Task *task);
void dump_resources(Printer *printer);
/* Forward from the task's first save area, and then back from R13. */
void dump_save_areas(Printer *printer, const Task *task, uint32_t r13, bool in_full);
void dump_registers(Printer *printer, const uint32_t r[16]);

#endif
