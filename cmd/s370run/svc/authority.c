/* What a task may learn of itself and change in itself: EXTRACT, TESTAUTH, MODESET and RACHECK. */
#include "svc/kernel.h"
#include "svc/services.h"

enum { EXTRACT_AREA = 0, EXTRACT_TCB = 4, EXTRACT_FIELDS = 8, EXTRACT_SIZE = 10 };

/* In the order of their bits, and of their words in the answer. */
typedef enum {
    FIELD_GRS,
    FIELD_FRS,
    FIELD_RESERVED,
    FIELD_AETX,
    FIELD_PRI,
    FIELD_CMC,
    FIELD_TIOT,
    FIELD_COMM,
    FIELD_TSO,
    FIELD_PSB,
    FIELD_TJID,
    FIELD_ASID,
    FIELD_COUNT,
} Field;

enum { TCB_TSFLG = 0x94 };
enum { FIRST_USER_KEY = 8 };
/* R1 of MODESET. */
enum { KEY_CHANGE = 0x30, KEY_TO_ZERO = 0x30, KEY_TO_TASKS = 0x20 };
enum { MODE_CHANGE = 0x0C, MODE_TO_SUPERVISOR = 0x0C, MODE_TO_PROBLEM = 0x04 };
/* The second byte of TESTAUTH's R1: which of the caller's claims to test. */
enum { TEST_STATE = 0x04, TEST_KEY = 0x02, SKIP_FUNCTION = 0x01 };

bool caller_is_authorized(Supervisor *sv)
{
    return sv->kernel->authorized || sv->cpu->psw.supervisor || sv->cpu->psw.key < FIRST_USER_KEY;
}

void set_authorized(Supervisor *sv, bool authorized)
{
    sv->kernel->authorized = authorized;
    storage_put8(ram(sv), sv->jscb + JSCB_OPTS, authorized ? JSCB_AUTHORIZED : 0);
}

void require_authority(Supervisor *sv, const char *service)
{
    if (!caller_is_authorized(sv))
        abend(sv, 0x047, NO_REASON,
              "%s is only for a step whose program is in SYS1.LINKLIB and was linked with AC=1",
              service);
}

static uint32_t field_value(Supervisor *sv, const Task *task, Field field)
{
    switch (field) {
    case FIELD_GRS:
        return task->tcb + TCB_GRS;
    case FIELD_FRS:
        return task->tcb - TCB_PREFIX;
    case FIELD_AETX:
        return task->etxr;
    case FIELD_PRI:
        return (uint32_t)task->limit << 8 | task->priority;
    case FIELD_CMC:
        return task->completion;
    case FIELD_TIOT:
        return storage_get32(ram(sv), task->tcb + TCB_TIO);
    case FIELD_COMM:
        return sv->kernel->communications;
    case FIELD_TSO:
        return task->tcb + TCB_TSFLG;
    case FIELD_ASID:
        return storage_get16(ram(sv), sv->kernel->ascb + ASCB_ASID);
    default:
        return 0;
    }
}

/* SVC 40: a word is stored for each field that the list at R1 asks for. */
void svc_extract(Supervisor *sv)
{
    uint32_t list = address24(sv->r[1]);
    if (list % 4 || !guest_readable(sv, list, EXTRACT_SIZE))
        abend(sv, 0x228, NO_REASON, "EXTRACT was given a list at %06X, which it cannot use", list);
    uint32_t area = fetch_address(sv, list + EXTRACT_AREA);
    uint32_t tcb = fetch_address(sv, list + EXTRACT_TCB);
    unsigned fields = fetch16(sv, list + EXTRACT_FIELDS);
    const Task *task = tcb && tcb != sv->task->tcb ? task_child(sv, tcb) : sv->task;
    if (!task)
        abend(sv, 0x328, NO_REASON, "EXTRACT was not given the TCB of a subtask of this task");
    for (Field field = 0; field < FIELD_COUNT; field++) {
        if (!(fields & 0x8000U >> field))
            continue;
        if (area % 4 || !guest_writable(sv, area, 4))
            abend(sv, 0x128, NO_REASON, "EXTRACT cannot store its answer at %06X", area);
        store32(sv, area, field_value(sv, task, field));
        area += 4;
    }
    sv->r[15] = 0;
}

/* SVC 119: R1 is a function code. R0 is an authorization code, or negative for the step's. */
void svc_testauth(Supervisor *sv)
{
    unsigned tests = sv->r[1] >> 16 & 0xFF, function = sv->r[1] & 0xFF;
    uint32_t authorization = sv->r[0] & HIGH_BIT ? sv->kernel->authorized : sv->r[0] & 0xFF;
    bool by_function = !(tests & SKIP_FUNCTION);
    bool passed = (by_function && function <= authorization) ||
                  ((tests & TEST_STATE) && sv->cpu->psw.supervisor) ||
                  ((tests & TEST_KEY) && sv->cpu->psw.key < FIRST_USER_KEY);
    sv->r[15] = by_function && (function > 1 || authorization > 1) ? 8 : passed ? 0 : 4;
}

/* SVC 107. */
void svc_modeset(Supervisor *sv)
{
    require_authority(sv, "MODESET");
    unsigned key = sv->r[1] & KEY_CHANGE, mode = sv->r[1] & MODE_CHANGE;
    if ((key && key != KEY_TO_ZERO && key != KEY_TO_TASKS) ||
        (mode && mode != MODE_TO_SUPERVISOR && mode != MODE_TO_PROBLEM)) {
        sv->r[15] = 8;
        return;
    }
    if (key)
        sv->cpu->psw.key = key == KEY_TO_ZERO ? 0 : USER_KEY;
    if (mode)
        sv->cpu->psw.supervisor = mode == MODE_TO_SUPERVISOR;
    sv->r[15] = key || mode ? 0 : 4;
}

/* SVC 130. With no security product, the answer is always that the resource is not protected. */
void svc_racheck(Supervisor *sv)
{
    sv->r[15] = 4;
}

/*
 * SVC 244 is no part of MVS, but the systems that hobbyists run all have it, and their programs
 * count on it: R1 is 1 to make the step authorized, and 0 to end that. Authority reaches no
 * further than the emulated storage.
 */
void svc_authorize(Supervisor *sv)
{
    set_authorized(sv, sv->r[1] == 1);
    sv->r[15] = 0;
}
