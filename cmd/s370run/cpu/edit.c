/* EDIT and EDIT AND MARK: packed digits are laid over a pattern, to make a printable field. */
#include "cpu/decimal.h"

#include "cpu/packed.h"

enum { DIGIT_SELECTOR = 0x20, SIGNIFICANCE_STARTER = 0x21, FIELD_SEPARATOR = 0x22, ZONE = 0xF0 };

typedef struct {
    uint32_t address; /* of the next byte */
    uint8_t byte;
    bool half_used; /* the right half of `byte` is the next digit */
    bool plus_follows;
} Source;

ALWAYS_INLINE ProgramCheck next_digit(Machine *m, Source *source, unsigned *digit)
{
    source->plus_follows = false;
    if (source->half_used) {
        source->half_used = false;
        *digit = source->byte & 15U;
        return PROGRAM_OK;
    }
    if (!may_fetch(m, source->address, 1, CAREFUL))
        return PROGRAM_PROTECTION;
    source->byte = *bytes_at(m, source->address);
    source->address = (source->address + 1) & ADDRESS_MASK;
    unsigned right = source->byte & 15U;
    source->half_used = right < SIGN_LOWEST;
    source->plus_follows = right >= SIGN_LOWEST && !(MINUS_SIGNS >> right & 1);
    *digit = source->byte >> 4;
    return *digit > 9 ? PROGRAM_DATA : PROGRAM_OK;
}

ProgramCheck decimal_edit(Machine *m, const Instruction *in, bool marking)
{
    uint32_t start = based(m, in), end = start + in->immediate + 1;
    if (!may_store(m, start, end - start, CAREFUL))
        return PROGRAM_PROTECTION;
    Source source = {.address = based2(m, in)};
    const uint8_t fill = *bytes_at(m, start);
    bool significant = false, nonzero = false;

    for (uint32_t address = start; address < end; address++) {
        uint8_t *at = bytes_at(m, address);
        uint8_t pattern = *at;
        if (pattern != DIGIT_SELECTOR && pattern != SIGNIFICANCE_STARTER) {
            if (pattern == FIELD_SEPARATOR)
                significant = nonzero = false;
            *at = significant ? pattern : fill;
            continue;
        }
        unsigned digit;
        ProgramCheck check = next_digit(m, &source, &digit);
        if (check)
            return check;
        if (marking && digit && !significant)
            m->r[1] = (m->r[1] & ~(uint32_t)ADDRESS_MASK) | address;
        nonzero |= digit != 0;
        significant |= digit != 0;
        *at = significant ? (uint8_t)(ZONE | digit) : fill;
        significant = (significant || pattern == SIGNIFICANCE_STARTER) && !source.plus_follows;
    }
    m->condition = !nonzero ? 0 : significant ? -1 : 1;
    return PROGRAM_OK;
}
