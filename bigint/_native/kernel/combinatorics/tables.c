#include "kernel/combinatorics/tables.h"

#define FACTORIAL_WORDS 3150 /* the sizes of 0!, ..., 256!, and a last carry */
#define ODD_PRIME_COUNT 6541 /* below 2^16 */
#define PRIME_BLOCK 16

bi_natural bi_factorials[BI_TABLED_FACTORIAL + 1];
static word factorial_words[FACTORIAL_WORDS];

/* The odd part of n!, and its inverse, modulo 2^128. */
static double_word odd_factorials[BI_TABLED_BINOMIAL + 1], odd_inverses[BI_TABLED_BINOMIAL + 1];

/* A last entry ends each search. Entry i of the index counts those below i PRIME_BLOCK. */
static word odd_primes[ODD_PRIME_COUNT + 1];
static uint16_t prime_index[BI_TABLED_PRIMES / PRIME_BLOCK];

INLINE word odd_part(word x) { return x >> __builtin_ctzll(x); }

static void list_factorials(void) {
    word *next = factorial_words;
    size_t size = 1;
    next[0] = 1;
    for (word n = 0; n < BI_TABLED_FACTORIAL; n++) {
        bi_factorials[n] = (bi_natural){next, size};
        next += size;
        BI_ASSERT(next + size < factorial_words + FACTORIAL_WORDS);
        next[size] = bi_active.words->mul_row(next, next - size, size, n + 1, 0);
        size += next[size] != 0;
    }
    bi_factorials[BI_TABLED_FACTORIAL] = (bi_natural){next, size};
}

static void list_odd_factorials(void) {
    double_word odd = 1;
    for (word n = 0; n <= BI_TABLED_BINOMIAL; n++) {
        double_word inverse = -negated_inverse((word)odd);
        odd_factorials[n] = odd;
        odd_inverses[n] = inverse * (2 - odd * inverse); /* one more Newton step */
        odd *= odd_part(n + 1);
    }
}

/* The sieve of Eratosthenes, with a bit for each odd number. */
static void list_primes(void) {
    uint8_t composite[BI_TABLED_PRIMES / PRIME_BLOCK] = {0};
    size_t count = 0;
    for (word p = 3; p < BI_TABLED_PRIMES; p += 2) {
        if (p % PRIME_BLOCK == 1) prime_index[p / PRIME_BLOCK] = (uint16_t)count;
        if (composite[p / PRIME_BLOCK] >> p / 2 % 8 & 1) continue;
        odd_primes[count++] = p;
        for (word m = p * p; m < BI_TABLED_PRIMES; m += 2 * p)
            composite[m / PRIME_BLOCK] |= 1 << m / 2 % 8;
    }
    BI_ASSERT(count == ODD_PRIME_COUNT);
    odd_primes[count] = WORD_MAX;
}

void bi_start_factorials(void) {
    list_factorials();
    list_odd_factorials();
    list_primes();
}

bi_prime_run bi_odd_primes(word top) {
    BI_ASSERT(top < BI_TABLED_PRIMES);
    size_t count = prime_index[top / PRIME_BLOCK];
    while (odd_primes[count] <= top) count++;
    return (bi_prime_run){odd_primes, count};
}

/* A number below 2^128 is its own residue, and modulo 2^128 an odd divisor is a factor. */
double_word bi_short_binomial(word n, word k) {
    BI_ASSERT(k <= n / 2);
    if (k > BI_TABLED_BINOMIAL / 2) return 0;
    double_word odd = odd_inverses[k];
    if (n <= BI_TABLED_BINOMIAL) {
        odd *= odd_factorials[n] * odd_inverses[n - k];
    } else {
        /* C(n, k) <= n^k / k!, and k! is at least half of the next power of two. */
        if (k * word_bit_length(n) > 126 + bi_bit_length(bi_factorials[k])) return 0;
        for (word i = 0; i < k; i++) odd *= odd_part(n - i);
    }
    return odd << bi_twos_in_binomial(n, k);
}
