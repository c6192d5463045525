/* Quick proofs that a number is no perfect power. */
#ifndef BI_FILTERS_H
#define BI_FILTERS_H

#include "kernel/context.h"
#include "kernel/natural.h"

/* Builds the tables, before any other use. */
void bi_start_power_filters(void);

/* A square is 4^k times a number that is 1 modulo 8, as only one number in six is. `low` is the
 * number's low word, or its low bits and then zeros. */
INLINE bool bi_ends_like_square(word low) {
    word lowest_bit = low & -low;
    return ((lowest_bit & 0xAAAAAAAAAAAAAAAA) | (low & 6 * lowest_bit)) == 0;
}

/* True of every square, and of about one long number in 350. It takes one quick pass. */
bool bi_has_square_residues(bi_natural a);

/* Sets true for every p-th power, where p is an odd prime. For other numbers it is mostly false,
 * unless p is so large that taking the root costs less than this pass. */
bi_status bi_has_power_residues(bi_context *, bool *answer, bi_natural a, size_t p);

typedef struct {
    word prime; /* if it does not divide the number, then none up to it does */
    bool divides;
    size_t multiplicity; /* 0 if that power of the prime may not fit a word */
} bi_small_factor;

/* Looks for the least prime factor of an odd a, for as long as that is likely to pay. */
bi_status bi_find_small_factor(bi_context *, bi_small_factor *, bi_natural a);

/* The next odd number after an odd p that is a prime, or at least has no factor below 2^10. */
size_t bi_next_exponent(size_t p);

#endif
