/* RLD data, which is the same on a card and in a load module. */
#include "module/layout.h"

#include "base/bytes.h"

bool rld_decode(Module *module, const uint8_t *data, size_t size, Error *error)
{
    RldItem item = {.segment = module->segment_count};
    bool shares = false;
    for (size_t at = 0; at < size; at += RLD_FLAG_AND_ADDRESS) {
        if (size - at < RLD_FLAG_AND_ADDRESS + (shares ? 0U : RLD_POINTERS))
            return error_set(error, "the RLD data ends within an item");
        if (!shares) {
            item.target = get16(data + at);
            item.section = get16(data + at + 2);
            at += RLD_POINTERS;
        }
        uint8_t flag = data[at];
        unsigned type = (flag & ~(unsigned)RLD_UNRESOLVED) >> RLD_TYPE_SHIFT;
        if (type > RLD_PSEUDO_LENGTH)
            return error_set(error, "RLD flag X'%02X' is not that of a System/370 constant", flag);
        item.type = (RldType)type;
        item.unresolved = flag & RLD_UNRESOLVED;
        item.length = (uint8_t)((flag >> RLD_LENGTH_SHIFT & 3) + 1);
        item.negative = flag & RLD_NEGATIVE;
        item.address = get24(data + at + 1);
        shares = flag & RLD_NEXT_SHARES;
        *VECTOR_PUSH(&module->relocations) = item;
    }
    return true;
}

size_t rld_encode(const RldItem *items, size_t count, uint8_t *data, size_t room, size_t *size)
{
    size_t at = 0, done = 0;
    for (; done < count; done++, at += RLD_FLAG_AND_ADDRESS) {
        const RldItem *item = &items[done];
        bool shares =
            done > 0 && item->target == item[-1].target && item->section == item[-1].section;
        if (room - at < RLD_FLAG_AND_ADDRESS + (shares ? 0U : RLD_POINTERS))
            break;
        if (shares) {
            data[at - RLD_FLAG_AND_ADDRESS] |= RLD_NEXT_SHARES;
        } else {
            put16(data + at, item->target);
            put16(data + at + 2, item->section);
            at += RLD_POINTERS;
        }
        data[at] = (uint8_t)((item->unresolved ? RLD_UNRESOLVED : 0U) |
                             (unsigned)item->type << RLD_TYPE_SHIFT |
                             (item->length - 1U) << RLD_LENGTH_SHIFT |
                             (item->negative ? RLD_NEGATIVE : 0U));
        put24(data + at + 1, item->address);
    }
    *size = at;
    return done;
}
