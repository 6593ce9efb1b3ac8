/*
 * The whole state of the processor, and what the routines that carry out instructions share.
 *
 * The interpreter is threaded: each action has a handler, which ends by jumping to the handler of
 * the next instruction. `fuel` counts down on the way, and at 0 the address of the next instruction
 * is returned. That bounds the stack where the compiler does not turn the calls into jumps, lets
 * the caller look for a request to stop, and with a fuel of 1 makes a single step.
 */
#ifndef CPU_MACHINE_H
#define CPU_MACHINE_H

#include "cpu/access.h"
#include "cpu/condition.h"

#include <stdatomic.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef struct Machine Machine;
typedef uint32_t Handler(Machine *m, const Instruction *in, unsigned fuel);

enum { ACTION_COUNT = UINT8_MAX + 1 };

/* Where BAL puts its length in bytes, the condition code and the program mask; SPM reads two. */
enum { LINK_LENGTH_SHIFT = 29, LINK_CC_SHIFT = 28, LINK_MASK_SHIFT = 24 };

struct Machine {
    union {
        Cpu cpu; /* during a run, the PSW's address and condition code are not kept up */
        uint32_t r[NO_REGISTER + 1];
    };
    atomic_bool stop_requested;
    bool stopped; /* `stop` is filled in, and the run is to end */
    Stop stop;
    Condition condition;
    uint32_t spare_source; /* where the instruction at SPARE_ADDRESS came from */
    Handler *handlers[ACTION_COUNT];
    CpuTraceHook *trace;
    void *trace_context;
    uint64_t clock_offset, last_clock;
    struct {
        void *start;
        size_t size;
    } mapping; /* that all this lies in */
    Storage storage;
};

/* Executes at most `fuel` instructions, and gives the address of the next. */
uint32_t interpret(Machine *m, uint32_t address, unsigned fuel);
/* Executes one instruction, even if the translator has taken it over. */
uint32_t interpret_afresh(Machine *m, uint32_t address);
/* The entry of `decoded` for an address, filled in if need be. NULL if none can be kept. */
Instruction *instruction_at(Machine *m, uint32_t address);

/* Each fills in the handlers of one group of instructions. */
void install_dispatch(Handler **handlers);
void install_general(Handler **handlers);
void install_branches(Handler **handlers);
void install_characters(Handler **handlers);
void install_decimal(Handler **handlers);
void install_float(Handler **handlers);
void install_control(Handler **handlers);

ALWAYS_INLINE uint32_t address_of(const Machine *m, const Instruction *in)
{
    return (uint32_t)(in - m->storage.decoded) * 2;
}

/* How a handler goes on to the instruction `next`. */
ALWAYS_INLINE uint32_t proceed(Machine *m, const Instruction *next, unsigned fuel)
{
    if (UNLIKELY(--fuel == 0))
        return address_of(m, next);
    return m->handlers[next->action](m, next, fuel);
}

/* How a handler ends the run, after an instruction of this length. */
uint32_t stop_after(Machine *m, const Instruction *in, unsigned length, StopReason reason,
                    unsigned code);

/* D(B), D(X,B), and the second D(B) of an instruction that has two. */
ALWAYS_INLINE uint32_t based(const Machine *m, const Instruction *in)
{
    return (m->r[in->b] + in->d) & ADDRESS_MASK;
}

ALWAYS_INLINE uint32_t indexed(const Machine *m, const Instruction *in)
{
    return (m->r[in->x] + m->r[in->b] + in->d) & ADDRESS_MASK;
}

ALWAYS_INLINE uint32_t based2(const Machine *m, const Instruction *in)
{
    return (m->r[in->b2] + in->d2) & ADDRESS_MASK;
}

/*
 * An operation is tried first in haste, when it calls nothing and gives up at any doubt about an
 * operand, and only then with care. Nothing may be changed before the operands have been checked.
 */
typedef enum { HASTY, CAREFUL } Care;

ALWAYS_INLINE bool may_fetch(Machine *m, uint32_t address, unsigned length, Care care)
{
    return !UNLIKELY(!may_fetch_at_once(&m->storage, address, length)) ||
           (care == CAREFUL && access_fetch(&m->storage, address, length, m->cpu.psw.key));
}

ALWAYS_INLINE bool may_store(Machine *m, uint32_t address, unsigned length, Care care)
{
    return !UNLIKELY(!may_store_at_once(&m->storage, address, length)) ||
           (care == CAREFUL && access_store(&m->storage, address, length, m->cpu.psw.key));
}

ALWAYS_INLINE uint8_t *bytes_at(Machine *m, uint32_t address)
{
    return &m->storage.bytes[address];
}

/* The check, if the program mask lets it interrupt. */
ALWAYS_INLINE ProgramCheck if_unmasked(const Machine *m, unsigned mask_bit, ProgramCheck check)
{
    return m->cpu.psw.program_mask & mask_bit ? check : PROGRAM_OK;
}

ALWAYS_INLINE unsigned length_of_code(unsigned code)
{
    return instruction_length((uint8_t)code);
}

/*
 * Makes handler_NAME from an expression in `m`, `in` and `care` that gives a ProgramCheck. With
 * care the instruction is a copy, since a store may clear the entry of the one that makes it.
 */
#define CAREFUL_HANDLER(function, name, operation)                                        \
    __attribute__((noinline)) static uint32_t function(Machine *m, const Instruction *at, \
                                                       unsigned fuel)                     \
    {                                                                                     \
        __attribute__((unused)) const Instruction copy = *at, *in = &copy;                \
        __attribute__((unused)) const Care care = CAREFUL;                                \
        ProgramCheck check = (operation);                                                 \
        if (UNLIKELY(check))                                                              \
            return stop_after(m, at, length_of_code(OP_##name), STOP_PROGRAM, check);     \
        return proceed(m, at + length_of_code(OP_##name) / 2, fuel);                      \
    }

#define DEFINE_HANDLER(name, operation)                                               \
    CAREFUL_HANDLER(careful_##name, name, operation)                                  \
    static uint32_t handler_##name(Machine *m, const Instruction *in, unsigned fuel)  \
    {                                                                                 \
        __attribute__((unused)) const Care care = HASTY;                              \
        ProgramCheck check = (operation);                                             \
        if (UNLIKELY(check == PROGRAM_PROTECTION))                                    \
            return careful_##name(m, in, fuel);                                       \
        if (UNLIKELY(check))                                                          \
            return stop_after(m, in, length_of_code(OP_##name), STOP_PROGRAM, check); \
        return proceed(m, in + length_of_code(OP_##name) / 2, fuel);                  \
    }

/* For an operation so long that haste would gain nothing. */
#define DEFINE_CAREFUL_HANDLER(name, operation) CAREFUL_HANDLER(handler_##name, name, operation)

#define INSTALL_HANDLER(name, operation) handlers[OP_##name] = handler_##name;

#endif
