/*
 * The installation exits, which here are host programs. One gets its own name as its argument,
 * facts in variables named SMF_*, and perhaps a record on standard input. It answers with a
 * status, as it would in register 15, and may print something.
 */
#ifndef SMF_EXIT_H
#define SMF_EXIT_H

#include "base/arena.h"
#include "base/memory.h"
#include "job/job.h"
#include "smf/smf.h"

typedef enum {
    SMF_EXIT_PASSES, /* status 0 */
    SMF_EXIT_ACTS,   /* status 4: it cancels, extends or suppresses */
    SMF_EXIT_FAILED,
} SmfAnswer;

typedef struct {
    SmfExit exit;
    const void *input;
    size_t input_size;
    VECTOR(char *) environment;
    Buffer output; /* the start of what it printed */
    Arena arena;
} SmfCall;

const char *smf_exit_name(SmfExit exit);
bool smf_has_exit(const Smf *smf, SmfExit exit);

/* Sets the variable SMF_name. */
void smf_call_set(SmfCall *call, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);
/* Sets those that describe a job, and with `sct` one of its steps. */
void smf_call_describe(SmfCall *call, const Jct *jct, const Sct *sct);
SmfAnswer smf_call(const Smf *smf, SmfCall *call, Error *error);
void smf_call_free(SmfCall *call);

#endif
