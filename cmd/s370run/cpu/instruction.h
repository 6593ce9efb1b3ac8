/* An instruction with its fields taken apart, as both engines work from it. */
#ifndef CPU_INSTRUCTION_H
#define CPU_INSTRUCTION_H

#include "arch/opcodes.h"
#include "cpu/cpu.h"

/* Stands for base or index register 0: the word that follows a Cpu, which is always zero. */
enum { NO_REGISTER = sizeof(Cpu) / sizeof(uint32_t) };

/* An action is the first byte of an instruction, or one of these, which no instruction has. */
enum {
    ACTION_DECODE = 0x00,   /* nothing has been decoded here */
    ACTION_AFRESH = 0x01,   /* the program changes this instruction: decode it every time */
    ACTION_WATCHED = 0x02,  /* the translator has taken this instruction over */
    ACTION_INVALID = 0x03,  /* `immediate` is the program check that it causes, d its length */
    ACTION_CONTROL = 0xB2,  /* privileged or rare; d2 is the operation code */
    ACTION_BC_MASK0 = 0xC0, /* BC has an action for each mask */
};

/* The low bits of a shift's operation code. */
enum { SHIFT_LEFT = 1, SHIFT_ARITHMETIC = 2, SHIFT_DOUBLE = 4 };

typedef union {
    struct {
        uint8_t action;
        union {
            uint8_t r1;
            uint8_t immediate; /* the whole second byte, in the forms I, SI and SS */
        };
        union {
            uint8_t r2, r3; /* as written */
            uint8_t x, b2;  /* these and b may be NO_REGISTER */
        };
        uint8_t b;
        uint16_t d, d2;
    };
    /* With ACTION_AFRESH and ACTION_WATCHED. */
    struct {
        uint8_t action;
        uint8_t length;
        uint8_t changing; /* bit n: the program stores into byte n */
        uint32_t site;    /* the translator's */
    } held;
} Instruction;

/* `bytes` holds as many as the first of them calls for. */
Instruction decode(const uint8_t *bytes);

static inline bool is_held(const Instruction *in)
{
    return in->action == ACTION_AFRESH || in->action == ACTION_WATCHED;
}

/* The lengths in bytes of the operands of a decimal instruction. */
static inline unsigned first_length(const Instruction *in)
{
    return (in->immediate >> 4) + 1U;
}

static inline unsigned second_length(const Instruction *in)
{
    return (in->immediate & 15U) + 1;
}

#endif
