/* What tests/cpu/kernels/sieve.s computes, in C. It exits with 0 if the checksum is the same. */
#include <stdint.h>

enum { PASSES = 2400, SIZE = 8190, CHECKSUM = 0x7057C265 };

static uint32_t digit_sum(int32_t number)
{
    uint32_t sum = 0;
    for (; number > 0; number /= 10)
        sum += (uint32_t)(number % 10);
    return sum;
}

int main(void)
{
    static uint8_t flags[SIZE + 1]; /* flag i stands for 2i + 3 */
    uint32_t checksum = 0;
    for (int32_t pass = PASSES; pass > 0; pass--) {
        int32_t last = SIZE - (pass & 63);
        for (int32_t i = 0; i <= last; i++)
            flags[i] = 1;
        for (int32_t i = 0; i <= last; i++) {
            if (!flags[i])
                continue;
            int32_t prime = 2 * i + 3;
            for (int32_t multiple = i + prime; multiple <= last; multiple += prime)
                flags[multiple] = 0;
            checksum = checksum * 31 + (digit_sum(prime) << 16 | (uint32_t)prime);
        }
    }
    return checksum != CHECKSUM;
}
