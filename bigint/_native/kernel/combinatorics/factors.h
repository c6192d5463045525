/* Factorials and binomial coefficients as lists of one-word factors, and the product of a list. */
#ifndef BI_FACTORS_H
#define BI_FACTORS_H

#include "kernel/primes/wheel.h"

/* Consecutive odd primes, in rising order. */
typedef struct {
    const word *values;
    size_t count;
} bi_prime_run;

/* Up to this, a word times any number up to top >= 1 fits a word. */
INLINE word bi_most_cofactor(word top) { return (word)1 << __builtin_clzll(top); }

/* Each of these writes factors, as many to a word as fit, and returns the number of words. That is
 * at least 1, and at most one more than the number of terms or primes. */

/* top (top - step) (top - 2 step) ..., with `count` positive terms. */
size_t bi_pack_progression(word *factors, word top, word step, size_t count);

size_t bi_pack_primes(word *factors, bi_prime_run);

/* The powers of these primes in C(n, k), for k <= n / 2 and primes up to n. */
size_t bi_pack_binomial_primes(word *factors, word n, word k, bi_prime_run);

/* The odd part of C(n, k), for k <= n, from k terms. The run is all the odd primes up to k. */
size_t bi_pack_binomial_terms(word *factors, word n, size_t k, bi_prime_run);

/* The most primes above 5 among `width` numbers in a row. */
INLINE size_t bi_most_primes(word width) { return (width / BI_WHEEL + 2) * BI_SPOKES; }

/* Lists the primes above low >= 5, up to `high`. There is room for bi_most_primes. */
bi_status bi_list_primes(bi_context *, word *primes, size_t *count, word low, word high);

/* r = the product of count >= 1 words other than 0, which are destroyed. r has room for `count`
 * words. Sets the size used. */
bi_status bi_product(bi_context *, word *r, size_t *size, word *factors, size_t count);

#endif
