/* Taking an instruction apart, and finding whatever is wrong with it that its bytes alone show. */
#include "cpu/instruction.h"

#include "base/bytes.h"

static Instruction invalid(const uint8_t *bytes, ProgramCheck check)
{
    return (Instruction){.action = ACTION_INVALID,
                         .immediate = (uint8_t)check,
                         .d = (uint16_t)instruction_length(bytes[0])};
}

static uint8_t address_register(unsigned number)
{
    return number ? (uint8_t)number : NO_REGISTER;
}

/* The bits that must be off in the second byte, for the registers named there to exist. */
static unsigned forbidden_bits(unsigned traits)
{
    return (traits & T_EVEN1 ? 0x10U : 0) | (traits & T_EVEN2 ? 0x01U : 0) |
           (traits & T_FP1 ? 0x90U : 0) | (traits & T_FP2 ? 0x09U : 0) |
           (traits & T_XP1 ? 0xB0U : 0) | (traits & T_XP2 ? 0x0BU : 0);
}

static Instruction split_fields(const uint8_t *bytes, OperandForm form)
{
    Instruction in = {.action = bytes[0], .immediate = bytes[1]};
    unsigned length = instruction_length(bytes[0]);
    if (length >= 4) {
        in.b = address_register(bytes[2] >> 4);
        in.d = get16(bytes + 2) & 0xFFF;
    }
    if (length == 6) {
        in.b2 = address_register(bytes[4] >> 4);
        in.d2 = get16(bytes + 4) & 0xFFF;
    } else if (form != FORM_I && form != FORM_SI) {
        uint8_t registers = form == FORM_RRE || form == FORM_RRE_R ? bytes[3] : bytes[1];
        in.r1 = registers >> 4;
        in.r2 = form == FORM_RX ? address_register(registers & 15) : registers & 15;
    }
    return in;
}

static Instruction control(Instruction in, uint16_t code)
{
    in.action = ACTION_CONTROL;
    in.d2 = code;
    return in;
}

Instruction decode(const uint8_t *bytes)
{
    const Opcode *opcode = opcode_at(bytes);
    if (!opcode && get16(bytes) == HOST_CALL_OPCODE)
        return control((Instruction){.d = get16(bytes + 2)}, HOST_CALL_OPCODE);
    if (!opcode)
        return invalid(bytes, PROGRAM_OPERATION);
    if (bytes[1] & forbidden_bits(opcode->traits))
        return invalid(bytes, PROGRAM_SPECIFICATION);

    Instruction in = split_fields(bytes, opcode->form);
    if (opcode->traits & T_PRIV || opcode->code > UINT8_MAX) {
        /* The second operand of the long ones gives way to the code: none is carried out. */
        in = control(in, opcode->code);
    } else if (opcode->code == OP_BC) {
        in.action = (uint8_t)(ACTION_BC_MASK0 + in.r1);
    } else if (opcode->code == OP_MP || opcode->code == OP_DP) {
        if (second_length(&in) > 8 || second_length(&in) >= first_length(&in))
            return invalid(bytes, PROGRAM_SPECIFICATION);
    } else if (opcode->code == OP_MC && in.immediate > 15) {
        return invalid(bytes, PROGRAM_SPECIFICATION);
    }
    return in;
}
