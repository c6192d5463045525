#include "kernel/primes/sieve.h"

#include "kernel/div/div.h"

/* One pass over n serves all the primes whose product fits a word, and several such passes run
 * side by side, since each step of a division waits for the one before. A step takes about 12
 * cycles and keeps the processor busy for 3, so four fill it. */
#define CHAINS 4
/* A product of 64 primes does not fit a word. */
#define MAX_GROUP (CHAINS * WORD_BITS)

/* About 4 products for each step of each chain, and one for each prime. */
static size_t group_work(bi_natural n) { return 4 * CHAINS * n.size + MAX_GROUP; }

/* Writes n modulo each of the first few primes, and returns how many. */
static size_t next_remainders(uint32_t remainders[MAX_GROUP], bi_natural n, bi_primes primes) {
    bi_word_divisor divisors[CHAINS];
    size_t ends[CHAINS], taken = 0;
    for (int k = 0; k < CHAINS; k++) {
        word product = 1, next;
        for (;
             taken < primes.count && !__builtin_mul_overflow(product, primes.values[taken], &next);
             taken++)
            product = next;
        /* A multiple of the product serves as well, so the divisor is left normalized. */
        divisors[k] = bi_prepare_divisor(product);
        ends[k] = taken;
    }
    word rests[CHAINS] = {0};
    for (size_t i = n.size; i-- > 0;)
        for_unrolled (int k = 0; k < CHAINS; k++)
            bi_divide_step(&rests[k], n.words[i], divisors[k]);
    for (size_t k = 0, i = 0; k < CHAINS; k++)
        for (; i < ends[k]; i++) remainders[i] = (uint32_t)(rests[k] % primes.values[i]);
    BI_ASSERT(taken <= MAX_GROUP);
    return taken;
}

static bi_primes without_first(bi_primes primes, size_t count) {
    return (bi_primes){primes.values + count, primes.count - count};
}

bi_status bi_first_divisor(bi_context *context, word *divisor, bi_natural n, bi_primes primes) {
    uint32_t remainders[MAX_GROUP];
    *divisor = 0;
    while (primes.count > 0) {
        BI_TRY(bi_spend(context, group_work(n)));
        size_t taken = next_remainders(remainders, n, primes);
        for (size_t i = 0; i < taken; i++) {
            if (remainders[i] != 0) continue;
            *divisor = primes.values[i];
            return BI_OK;
        }
        primes = without_first(primes, taken);
    }
    return BI_OK;
}

bi_status bi_sieve(bi_context *context, uint8_t *flags, size_t count, bi_natural start,
                   bi_primes primes) {
    uint32_t remainders[MAX_GROUP];
    while (primes.count > 0) {
        /* A group has at least 8 primes of 32 bits, and each clears count / prime flags. */
        BI_TRY(bi_spend(context, group_work(start) + 8 * count / primes.values[0]));
        size_t taken = next_remainders(remainders, start, primes);
        for (size_t i = 0; i < taken; i++) {
            size_t prime = primes.values[i];
            for (size_t k = remainders[i] ? prime - remainders[i] : 0; k < count; k += prime)
                flags[k] = 0;
        }
        primes = without_first(primes, taken);
    }
    return BI_OK;
}
