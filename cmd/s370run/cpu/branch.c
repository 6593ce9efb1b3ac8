/* The branch instructions. Each works out its target before it changes any register. */
#include "cpu/machine.h"

ALWAYS_INLINE uint32_t branch_if(Machine *m, bool taken, uint32_t target, const Instruction *next,
                                 unsigned fuel)
{
    if (!taken)
        return proceed(m, next, fuel);
    /* An odd address has no entry in `decoded`. It is refused when the run goes on from it. */
    if (UNLIKELY(target & 1))
        return target;
    return proceed(m, &m->storage.decoded[target / 2], fuel);
}

/* The target of the RR forms, where register 0 means no branch. */
ALWAYS_INLINE uint32_t in_r2(const Machine *m, const Instruction *in)
{
    return m->r[in->r2] & ADDRESS_MASK;
}

ALWAYS_INLINE uint32_t branch_and_link(Machine *m, const Instruction *in, unsigned fuel,
                                       unsigned code)
{
    unsigned length = length_of_code(code);
    uint32_t target = length == 2 ? in_r2(m, in) : indexed(m, in);
    uint32_t link = (address_of(m, in) + length) & ADDRESS_MASK;
    if (code == OP_BAL || code == OP_BALR)
        link |= length << LINK_LENGTH_SHIFT |
                (uint32_t)condition_code(m->condition) << LINK_CC_SHIFT |
                (uint32_t)m->cpu.psw.program_mask << LINK_MASK_SHIFT;
    m->r[in->r1] = link;
    return branch_if(m, length == 4 || in->r2, target, in + length / 2, fuel);
}

ALWAYS_INLINE uint32_t branch_on_count(Machine *m, const Instruction *in, unsigned fuel,
                                       unsigned code)
{
    unsigned length = length_of_code(code);
    uint32_t target = length == 2 ? in_r2(m, in) : indexed(m, in);
    bool more = --m->r[in->r1] != 0;
    return branch_if(m, (length == 4 || in->r2) && more, target, in + length / 2, fuel);
}

ALWAYS_INLINE uint32_t branch_on_index(Machine *m, const Instruction *in, unsigned fuel,
                                       unsigned code)
{
    uint32_t target = based(m, in);
    int32_t limit = (int32_t)m->r[in->r3 | 1];
    m->r[in->r1] += m->r[in->r3];
    bool high = (int32_t)m->r[in->r1] > limit;
    return branch_if(m, high == (code == OP_BXH), target, in + 2, fuel);
}

ALWAYS_INLINE uint32_t branch_to_register(Machine *m, const Instruction *in, unsigned fuel,
                                          unsigned code)
{
    (void)code;
    bool met = in->r1 == IF_ANY || in->r1 << condition_code(m->condition) & IF_0;
    return branch_if(m, met && in->r2, in_r2(m, in), in + 1, fuel);
}

#define BRANCHES(ROW)          \
    ROW(BAL, branch_and_link)  \
    ROW(BALR, branch_and_link) \
    ROW(BAS, branch_and_link)  \
    ROW(BASR, branch_and_link) \
    ROW(BCT, branch_on_count)  \
    ROW(BCTR, branch_on_count) \
    ROW(BXH, branch_on_index)  \
    ROW(BXLE, branch_on_index) \
    ROW(BCR, branch_to_register)

#define DEFINE_BRANCH(name, operation)                                               \
    static uint32_t handler_##name(Machine *m, const Instruction *in, unsigned fuel) \
    {                                                                                \
        return operation(m, in, fuel, OP_##name);                                    \
    }
BRANCHES(DEFINE_BRANCH)

// clang-format off
#define MASKS(ROW) \
    ROW(0) ROW(1) ROW(2) ROW(3) ROW(4) ROW(5) ROW(6) ROW(7) \
    ROW(8) ROW(9) ROW(10) ROW(11) ROW(12) ROW(13) ROW(14) ROW(15)
// clang-format on

#define DEFINE_BC(mask)                                                                         \
    static uint32_t handler_bc##mask(Machine *m, const Instruction *in, unsigned fuel)          \
    {                                                                                           \
        return branch_if(m, condition_meets(m->condition, mask), indexed(m, in), in + 2, fuel); \
    }
MASKS(DEFINE_BC)

#define INSTALL_BC(mask) handlers[ACTION_BC_MASK0 + (mask)] = handler_bc##mask;

void install_branches(Handler **handlers)
{
    BRANCHES(INSTALL_HANDLER)
    MASKS(INSTALL_BC)
}
