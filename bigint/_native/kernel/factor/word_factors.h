/* The prime factors of one word. */
#ifndef BI_WORD_FACTORS_H
#define BI_WORD_FACTORS_H

#include "kernel/context.h"

/* The product of the first 16 primes does not fit a word. */
#define BI_MOST_WORD_PRIMES 15

typedef struct {
    size_t count;
    struct bi_prime_power {
        word prime;
        unsigned exponent;
    } powers[BI_MOST_WORD_PRIMES]; /* in rising order */
} bi_word_factors;

/* Requires n >= 1. */
bi_status bi_factor_word(bi_context *, bi_word_factors *, word n);

#endif
