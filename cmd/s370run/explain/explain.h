/*
 * Says in a programmer's terms where a program is and why it failed: module and offset, source
 * line, the instruction and its operands, and the chain of calls. It only reads guest storage.
 */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

#include "base/buffer.h"
#include "cpu/cpu.h"
#include "module/module.h"
#include "text/codepage.h"

typedef struct {
    const char *name;
    uint32_t address;
    const Module *module;
} LoadedModule;

/* A program as it stands. */
typedef struct {
    const Cpu *cpu;
    const LoadedModule *modules;
    size_t module_count;
    const CodePage *page;
} Scene;

typedef struct {
    uint32_t system, user; /* the completion code: 0x0C7, or 0 and the user's */
    int reason;            /* negative if there is none */
    const char *cause;     /* what a service found wrong, or NULL */
    unsigned length;       /* of the instruction just before the PSW's address; 0 if none ran */
} AbendFacts;

/* Keeps the source maps that it has unpacked. */
typedef struct Explainer Explainer;

Explainer *explainer_open(void);
/* Harmless on NULL. */
void explainer_close(Explainer *explainer);

/* A system completion code in words, such as "data exception", or NULL. */
const char *explain_code(uint32_t system);
/* Appends one line, with no newline: the cause, the module and offset, and the source line. */
void explain_summary(Explainer *explainer, const Scene *scene, const AbendFacts *abend,
                     Buffer *out);
/* Appends the whole report, as lines of printable UTF-8. */
void explain_abend(Explainer *explainer, const Scene *scene, const AbendFacts *abend, Buffer *out);
/* Appends one line, with no newline, on the instruction that the PSW addresses. */
void explain_instruction(Explainer *explainer, const Scene *scene, Buffer *out);

#endif
