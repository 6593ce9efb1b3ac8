/* The PSW as it is stored, and the names of the program interruptions. */
#include "cpu/cpu.h"

#include "base/memory.h"

/* How far each field lies from the right end. */
enum {
    SYSTEM_MASK_SHIFT = 56,
    KEY_SHIFT = 52,
    EXTENDED_MODE_SHIFT = 51,
    MACHINE_CHECK_SHIFT = 50,
    PROBLEM_SHIFT = 48,
    CODE_SHIFT = 32,
    LENGTH_SHIFT = 30,
    /* The condition code and program mask, in basic-control and in extended-control form. */
    BASIC_MASK_SHIFT = 24,
    EXTENDED_MASK_SHIFT = 40,
};

uint64_t psw_pack(const Psw *psw, uint16_t code, unsigned length)
{
    return (uint64_t)psw->system_mask << SYSTEM_MASK_SHIFT | (uint64_t)psw->key << KEY_SHIFT |
           UINT64_C(1) << MACHINE_CHECK_SHIFT | (uint64_t)!psw->supervisor << PROBLEM_SHIFT |
           (uint64_t)code << CODE_SHIFT | (uint64_t)(length / 2) << LENGTH_SHIFT |
           (uint64_t)(psw->cc << 4 | psw->program_mask) << BASIC_MASK_SHIFT |
           (psw->address & ADDRESS_MASK);
}

Psw psw_unpack(uint64_t packed)
{
    bool extended = packed >> EXTENDED_MODE_SHIFT & 1;
    uint64_t masks = packed >> (extended ? EXTENDED_MASK_SHIFT : BASIC_MASK_SHIFT);
    return (Psw){.address = packed & ADDRESS_MASK,
                 .cc = masks >> 4 & 3,
                 .program_mask = masks & 15,
                 .key = packed >> KEY_SHIFT & KEY_MASK,
                 .system_mask = (uint8_t)(packed >> SYSTEM_MASK_SHIFT),
                 .supervisor = !(packed >> PROBLEM_SHIFT & 1)};
}

const char *program_check_name(unsigned code)
{
    static const char *const names[] = {
        [PROGRAM_OPERATION] = "operation",
        [PROGRAM_PRIVILEGED] = "privileged-operation",
        [PROGRAM_EXECUTE] = "execute",
        [PROGRAM_PROTECTION] = "protection",
        [PROGRAM_ADDRESSING] = "addressing",
        [PROGRAM_SPECIFICATION] = "specification",
        [PROGRAM_DATA] = "data",
        [PROGRAM_FIXED_OVERFLOW] = "fixed-point overflow",
        [PROGRAM_FIXED_DIVIDE] = "fixed-point divide",
        [PROGRAM_DECIMAL_OVERFLOW] = "decimal overflow",
        [PROGRAM_DECIMAL_DIVIDE] = "decimal divide",
        [PROGRAM_EXPONENT_OVERFLOW] = "exponent overflow",
        [PROGRAM_EXPONENT_UNDERFLOW] = "exponent underflow",
        [PROGRAM_SIGNIFICANCE] = "significance",
        [PROGRAM_FLOAT_DIVIDE] = "floating-point divide",
    };
    return code < COUNT_OF(names) && names[code] ? names[code] : "unknown";
}
