#include "kernel/primes/short_primes.h"

#include "kernel/gcd/words.h"
#include "kernel/primes/pair_ring.h"
#include "kernel/primes/small_primes.h"
#include "kernel/primes/trial.h"
#include "kernel/primes/word_ring.h"

/* A square has no symbol of -1. Only one other number in 2^9 gets this far in the search. */
#define SUSPECT_SQUARE 29

INLINE unsigned pair_bit_length(double_word x) {
    return high_word(x) ? WORD_BITS + word_bit_length(high_word(x)) : word_bit_length((word)x);
}

INLINE unsigned pair_trailing_zeros(double_word x) {
    return (word)x ? __builtin_ctzll((word)x) : WORD_BITS + __builtin_ctzll(high_word(x));
}

#define NUMBER word
#define RING(name) bi_word_ring_##name
#define RING_TYPE bi_word_ring
#define OWN(name) word_##name
#include "kernel/primes/short_chains.h"

#define NUMBER double_word
#define RING(name) bi_pair_ring_##name
#define RING_TYPE bi_pair_ring
#define OWN(name) pair_##name
#include "kernel/primes/short_chains.h"

/* One chain leaves the multiplier idle most of the time, so the second is almost free. */
static NOINLINE bool word_passes_bpsw(word n) {
    return word_passes(bi_word_ring_of(n), true, true);
}

/* Here one chain keeps the multiplier busy, and nearly every composite fails the first. */
bool bi_pair_passes_bpsw(double_word n) {
    bi_pair_ring ring = bi_pair_ring_of(n);
    return pair_passes(ring, true, false) && pair_passes(ring, false, true);
}

bool bi_is_prime_word(word n) {
    if (n % 2 == 0) return n == 2;
    if (n < BI_TABLE_LIMIT) return bi_odd_is_prime[n / 2];
    return !bi_word_has_small_factor(n) && word_passes_bpsw(n);
}

word bi_next_prime_word(word n) {
    BI_ASSERT(n < BI_LAST_WORD_PRIME);
    if (n < 2) return 2;
    word candidate = (n + 1) | 1;
    while (!bi_is_prime_word(candidate)) candidate += 2;
    return candidate;
}

word bi_prev_prime_word(word n) {
    BI_ASSERT(n > 2);
    if (n == 3) return 2;
    word candidate = (n - 2) | 1;
    while (!bi_is_prime_word(candidate)) candidate -= 2;
    return candidate;
}
