/* Deciding what to translate. */
#include "jit/jit.h"

bool jit_is_available(void)
{
    return false;
}

Jit *jit_open(Machine *m)
{
    (void)m;
    return NULL;
}

void jit_close(Jit *jit)
{
    (void)jit;
}

uint32_t jit_run(Jit *jit, uint32_t address)
{
    (void)jit;
    return address;
}

void jit_forget_instruction(Jit *jit, uint32_t site)
{
    (void)jit;
    (void)site;
}

void jit_forget_page(Jit *jit, unsigned page)
{
    (void)jit;
    (void)page;
}
