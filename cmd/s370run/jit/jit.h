/* The translator from System/370 to x86-64, as the processor sees it. See docs/translator.md. */
#ifndef JIT_JIT_H
#define JIT_JIT_H

#include "cpu/machine.h"

bool jit_is_available(void);

/* It costs next to nothing until some code has become hot. */
Jit *jit_open(Machine *m);
void jit_close(Jit *jit);

/* Executes instructions for a while, in whatever way suits them; gives the address of the next. */
uint32_t jit_run(Jit *jit, uint32_t address);

/* The instruction that had ACTION_WATCHED and this site is being changed. */
void jit_forget_instruction(Jit *jit, uint32_t site);
/* A page with PAGE_RELIED may no longer be fetched from. */
void jit_forget_page(Jit *jit, unsigned page);

#endif
