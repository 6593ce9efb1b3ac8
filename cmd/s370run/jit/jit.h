/* The translator from System/370 to x86-64, as the processor sees it. See docs/translator.md. */
#ifndef JIT_JIT_H
#define JIT_JIT_H

#include "cpu/machine.h"

/* When code is translated. */
typedef struct {
    uint16_t warm;       /* it is watched after this much heat; a sample of the interpreter is 32 */
    uint16_t hot;        /* and translated when it has been seen this often */
    uint32_t merge_cost; /* crossings between regions that pay for translating one instruction */
    uint32_t cache_size; /* in bytes; at most 32 MB */
    int64_t credit;      /* to start with; see jit.c */
} JitTuning;

/* The second translates nearly everything, however little that pays: it is for tests. */
extern const JitTuning jit_usual_tuning, jit_eager_tuning;

bool jit_is_available(void);

/* This much zeroed, page-aligned memory must lie before the Machine. Little of it is touched. */
size_t jit_size(void);
/* Code is quicker if this many zeros can be read after the Machine, where its access map ends. */
#define JIT_WIDE_MAP ((UINT64_C(1) << 32) + STORAGE_SIZE)
Jit *jit_open(Machine *m, const JitTuning *tuning, bool map_is_wide);
void jit_close(Jit *jit);

/* Executes instructions for a while, in whatever way suits them; gives the address of the next. */
uint32_t jit_run(Jit *jit, uint32_t address);

/* The instruction that has ACTION_WATCHED and this site is being changed. */
void jit_forget_instruction(Jit *jit, uint32_t site);
/* What may be done with a page that has PAGE_RELIED is changing. */
void jit_forget_page(Jit *jit, unsigned page);
/* These bytes, of which one or more lie in such a page, are becoming code. */
void jit_note_code(Jit *jit, uint32_t address, unsigned length);

#endif
