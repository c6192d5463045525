/* The sieve of Eratosthenes on a wheel of 30. Byte k stands for the eight numbers from 30 k to
 * 30 k + 29 that are coprime to 30, the least in bit 0. */
#ifndef BI_WHEEL_H
#define BI_WHEEL_H

#include "kernel/context.h"
#include "kernel/natural.h"

#define BI_WHEEL 30
#define BI_SPOKES 8

/* The number for which a bit stands, counting bits from the start of byte 0. */
INLINE size_t bi_wheel_number(size_t bit) {
    static const uint8_t spokes[BI_SPOKES] = {1, 7, 11, 13, 17, 19, 23, 29};
    return BI_WHEEL * (bit / BI_SPOKES) + spokes[bit % BI_SPOKES];
}

/* Writes `count` bytes from byte `first` on, and spoils one more. A bit is set unless its number is
 * 1 or a proper multiple of a prime below `depth` <= 2^32. */
bi_status bi_sieve_wheel(bi_context *, uint8_t *bytes, size_t count, bi_natural first, word depth);

/* The depth that leaves only primes in the bytes below `stop` < 2^59. */
word bi_full_depth(word stop);

#endif
