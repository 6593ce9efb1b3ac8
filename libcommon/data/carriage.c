/* ASA characters and the 1403 printer's command codes. */
#include "data/carriage.h"

#include "text/codepage.h"

enum {
    MACHINE_IMMEDIATE = 0x02,
    MACHINE_SKIP = 0x80,
    MACHINE_AMOUNT_SHIFT = 3,
    MACHINE_AMOUNT_MASK = 0x0F,
    TOP_CHANNEL = 1,
    LAST_CHANNEL = 12,
};

static Carriage decode_asa(uint8_t character)
{
    Carriage carriage = {.new_page = character == '1', .lines = 1, .before = true, .prints = true};
    if (character == '0' || character == '-')
        carriage.lines = character == '0' ? 2 : 3;
    if (character == '+')
        carriage.lines = 0;
    return carriage;
}

Carriage carriage_decode(uint8_t recfm, uint8_t control)
{
    if (!(recfm & RECFM_MACHINE))
        return decode_asa(recfm & RECFM_ASA ? ebcdic_to_latin1[control] : ' ');
    uint8_t amount = control >> MACHINE_AMOUNT_SHIFT & MACHINE_AMOUNT_MASK;
    bool skip = control & MACHINE_SKIP;
    return (Carriage){.new_page = skip && amount == TOP_CHANNEL,
                      .channel = skip && amount <= LAST_CHANNEL ? amount : 0,
                      .lines = skip || amount > 3 ? 1 : amount,
                      .prints = !(control & MACHINE_IMMEDIATE)};
}
