/*
 * The System/370 processor, as the supervisor sees it.
 *
 * The supervisor sets the registers and the PSW (program status word), and calls cpu_run, which
 * executes instructions until one needs the supervisor. No interruption goes through low storage:
 * the PSW is left as the old PSW would be, and the next cpu_run goes on from whatever it then
 * holds. Between runs all of a Cpu is exact and may be changed freely, so a task switch is a copy.
 * The processor never calls the supervisor, which may therefore nest runs or jump out of them.
 */
#ifndef CPU_CPU_H
#define CPU_CPU_H

#include "base/error.h"
#include "cpu/storage.h"

/* Bits of the program mask: which exceptions cause an interruption. */
enum {
    MASK_FIXED_OVERFLOW = 8,
    MASK_DECIMAL_OVERFLOW = 4,
    MASK_EXPONENT_UNDERFLOW = 2,
    MASK_SIGNIFICANCE = 1,
};

typedef struct {
    uint32_t address; /* of the next instruction */
    uint8_t cc;       /* the condition code */
    uint8_t program_mask;
    uint8_t key;
    uint8_t system_mask; /* kept for SSM and its kin; it holds nothing back */
    bool supervisor;     /* false: the problem state */
} Psw;

typedef struct {
    uint32_t gpr[16];
    uint64_t fpr[4]; /* registers 0, 2, 4 and 6 */
    Psw psw;
    Storage *storage; /* not to be changed */
} Cpu;

/* Program interruption codes. A reference to an unassigned page is PROGRAM_PROTECTION. */
typedef enum {
    PROGRAM_OK,
    PROGRAM_OPERATION,
    PROGRAM_PRIVILEGED,
    PROGRAM_EXECUTE,
    PROGRAM_PROTECTION,
    PROGRAM_ADDRESSING,
    PROGRAM_SPECIFICATION,
    PROGRAM_DATA,
    PROGRAM_FIXED_OVERFLOW,
    PROGRAM_FIXED_DIVIDE,
    PROGRAM_DECIMAL_OVERFLOW,
    PROGRAM_DECIMAL_DIVIDE,
    PROGRAM_EXPONENT_OVERFLOW,
    PROGRAM_EXPONENT_UNDERFLOW,
    PROGRAM_SIGNIFICANCE,
    PROGRAM_FLOAT_DIVIDE,
} ProgramCheck;

typedef enum {
    STOP_SVC,       /* code is the SVC number */
    STOP_PROGRAM,   /* code is a ProgramCheck */
    STOP_HOST_CALL, /* code is the routine's number */
    STOP_REQUESTED, /* by cpu_request_stop, between two instructions */
    STOP_WAIT,      /* LPSW loaded a PSW with the wait bit on */
} StopReason;

typedef struct {
    StopReason reason;
    uint16_t code;
    /*
     * Of the instruction that stopped the run, in bytes; the PSW addresses what follows it.
     * It is 0 if no instruction could be fetched from where the PSW points.
     */
    uint8_t length;
} Stop;

typedef enum {
    ENGINE_INTERP,
    ENGINE_JIT,
    ENGINE_EAGER, /* the translator, set to translate even cold code, so as to test it */
} Engine;

/*
 * The engine called `name`: "interp", "jit" or "eager". NULL asks for the default, which is what
 * $BATCH370_ENGINE names, or else the fastest that this host has.
 */
bool cpu_engine_named(const char *name, Engine *engine, Error *error);

/* All registers are zero, and no page is assigned. */
Cpu *cpu_open(Engine engine, Error *error);
void cpu_close(Cpu *cpu);

/* Stopping and starting again costs about as much as twenty instructions. */
Stop cpu_run(Cpu *cpu);

/*
 * Makes the present run, or else the next, end with STOP_REQUESTED within microseconds.
 * It may be called from a signal handler or from another thread.
 */
void cpu_request_stop(Cpu *cpu);

/*
 * A host call is an instruction of our own, by which a routine that programs branch to (GET, PUT,
 * CHECK) is written in C: it ends the run with STOP_HOST_CALL and changes nothing. Follow it with
 * BR 14, or set the PSW. It is valid only in a page of key 0; elsewhere it is an operation
 * exception, so a program can neither forge one nor meet one by accident.
 */
enum { HOST_CALL_OPCODE = 0xB2FF, HOST_CALL_LENGTH = 4 };
void cpu_plant_host_call(Cpu *cpu, uint32_t address, uint16_t number);

/* Has `hook` called before each instruction, with the PSW addressing it. NULL ends the trace. */
typedef void CpuTraceHook(void *context, const Cpu *cpu);
void cpu_trace(Cpu *cpu, CpuTraceHook *hook, void *context);

/* The PSW in basic-control form, with an interruption code and an instruction length in bytes. */
uint64_t psw_pack(const Psw *psw, uint16_t code, unsigned length);
Psw psw_unpack(uint64_t packed);

/* The time-of-day clock, as STCK stores it: bit 51 counts microseconds from 1900, in UTC. */
enum { TOD_MICROSECOND = 1 << 12 };
/* No two readings are the same. */
uint64_t cpu_clock(Cpu *cpu);
/* The clock runs on from this value. Unless it is set, it agrees with the host's. */
void cpu_set_clock(Cpu *cpu, uint64_t value);

/* "operation", "protection", "fixed-point divide"...: the word "exception" is left off. */
const char *program_check_name(unsigned code);

#endif
