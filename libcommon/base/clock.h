/* The time, and the setting that fixes it so that a build can be reproduced. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Whether $SOURCE_DATE_EPOCH fixes the time, and if so to what, in seconds since 1970. A value that
 * is no such number draws one warning, and fixes nothing.
 */
bool clock_is_fixed(uint64_t *seconds);
/* The time to write into a result: the fixed one, else now. */
uint64_t clock_stamp(void);

#endif
