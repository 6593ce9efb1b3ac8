/*
 * The interface by which a program calls SORT, as COBOL's SORT verb does: control statements in
 * storage, and exits that supply the records (E15, or E32 for a merge) and receive them (E35).
 * The statements go to the native SORT as extras of its description, and each call of an exit
 * comes back as a request. See batch370-step(5).
 */
#ifndef SVC_SORT_H
#define SVC_SORT_H

#include "step/description.h"
#include "svc/supervisor.h"

/* Zeroed, it is ready. */
typedef struct {
    uint32_t input_exit, output_exit, user_constant;
    uint32_t area, area_size; /* in the program's storage, for what an exit is given */
    const StepLine *request;
    Buffer statements, answer;
} SortCall;

/* Reads the list at R1. False if it is only a PARM. */
bool sort_read_list(Supervisor *sv, SortCall *call, StepDescription *description);
/* Carries out a SortCall's request, and leaves its answer. */
void sort_call_exit(Supervisor *sv, void *argument);
void sort_finish(Supervisor *sv, SortCall *call);

#endif
