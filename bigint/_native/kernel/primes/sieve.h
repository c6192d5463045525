/* Division by many small primes. */
#ifndef BI_SIEVE_H
#define BI_SIEVE_H

#include "kernel/context.h"
#include "kernel/natural.h"

typedef struct {
    const uint32_t *values; /* each at least 2 */
    size_t count;
} bi_primes;

/* The first of the primes that divides n, or 0. */
bi_status bi_first_divisor(bi_context *, word *divisor, bi_natural n, bi_primes);

/* Clears flags[i] wherever one of the primes divides start + i. */
bi_status bi_sieve(bi_context *, uint8_t *flags, size_t count, bi_natural start, bi_primes);

#endif
