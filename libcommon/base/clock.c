#include "base/clock.h"

#include "base/diag.h"
#include "base/number.h"

#include <stdlib.h>
#include <time.h>

bool clock_is_fixed(uint64_t *seconds)
{
    static bool warned;
    const char *text = getenv("SOURCE_DATE_EPOCH");
    if (!text || !*text)
        return false;
    if (parse_number(text, UINT32_MAX, seconds))
        return true;
    if (!warned)
        diag_warning("SOURCE_DATE_EPOCH is not a number of seconds, so the real time is used");
    warned = true;
    return false;
}

uint64_t clock_stamp(void)
{
    uint64_t seconds;
    return clock_is_fixed(&seconds) ? seconds : (uint64_t)time(NULL);
}
