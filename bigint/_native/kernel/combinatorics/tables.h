/* Short factorials, and the primes that factor longer ones. All is constant once it is started. */
#ifndef BI_TABLES_H
#define BI_TABLES_H

#include "kernel/combinatorics/factors.h"

void bi_start_factorials(void);

/* Up to here a copy is several times as fast as any product, and the table takes 28 KB. */
#define BI_TABLED_FACTORIAL 256

extern bi_natural bi_factorials[BI_TABLED_FACTORIAL + 1];

/* The last n for which each C(n, k) is below 2^127. */
#define BI_TABLED_BINOMIAL 130

/* C(n, k), for k <= n / 2, if it is quickly seen to be below 2^127. Otherwise 0. */
double_word bi_short_binomial(word n, word k);

/* These primes are enough for any factorial, primorial or binomial of up to 2^16 bits. */
#define BI_TABLED_PRIMES ((word)1 << 16)

/* The odd primes up to top < BI_TABLED_PRIMES. */
bi_prime_run bi_odd_primes(word top);

/* The exponents of 2 in n! and in C(n, k), by Legendre's formula. */
INLINE word bi_twos_in_factorial(word n) { return n - (word)__builtin_popcountll(n); }

INLINE word bi_twos_in_binomial(word n, word k) {
    return (word)__builtin_popcountll(n ^ k ^ (n - k)); /* the carries of k + (n - k) */
}

#endif
