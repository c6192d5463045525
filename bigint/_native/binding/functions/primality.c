/* Whether a number is prime: by a proof where its form gives one, and else by the test of Baillie
 * and Wagstaff ("Lucas pseudoprimes", 1980). */
#include <Python.h>

#include "binding/functions/primes.h"
#include "kernel/primes/short_primes.h"
#include "kernel/primes/trial.h"

Verdict ends_strongly(PyObject *n, PyObject *power) {
    if (equals_small(power, 1)) return YES;
    OWNED *minus_one = add_small(n, -1);
    return minus_one ? squares_reach(minus_one, power, 0, trailing_zeros(minus_one) - 1, n)
                     : FAILED;
}

Verdict is_strong_probable_prime(PyObject *n, PyObject *base) {
    OWNED *minus_one = add_small(n, -1);
    OWNED *exponent = minus_one ? odd_part(minus_one) : NULL;
    OWNED *power = exponent ? power_mod(base, exponent, n) : NULL;
    return power ? ends_strongly(n, power) : FAILED;
}

/* Finds the first D in 5, -7, 9, -11, ... that has (D/n) = -1. If the search itself tells whether n
 * is prime, D is 0 and the verdict says which. A square has no such D, and is turned away once four
 * symbols have been 1. */
static Verdict find_discriminant(signed_word *found, PyObject *n) {
    *found = 0;
    for (signed_word d = 5;; d = d < 0 ? 2 - d : -2 - d) {
        OWNED *discriminant = from_small(d);
        int symbol;
        bool square = false;
        if (!discriminant || !kronecker(&symbol, discriminant, n)) return FAILED;
        if (symbol == 0) return d != 9 && equals_small(n, Py_ABS(d)) ? YES : NO;
        if (symbol == -1) {
            *found = d;
            return YES;
        }
        if (d == -11 && !is_square(&square, n)) return FAILED;
        if (square) return NO;
    }
}

/* The sequence suits the ladder: P is 1, and an earlier D held each odd prime factor of Q. */
Verdict with_selfridge_sequence(LucasTest *test, PyObject *n) {
    signed_word d;
    Verdict verdict = find_discriminant(&d, n);
    if (d == 0) return verdict;
    SEQUENCE s = {0};
    OWNED *p = from_small(1);
    OWNED *q = p ? from_small((1 - d) / 4) : NULL;
    OWNED *period = q && start_sequence(&s, p, q) ? add_small(n, 1) : NULL;
    return period ? test(&s, period, n) : FAILED;
}

/* For an odd prime p, 2^p - 1 is prime iff it divides the term p - 2 of 4, 14, 194, ... (Crandall
 * and Pomerance, Prime Numbers, Theorem 4.2.6). For a composite p it never is. */
static Verdict lucas_lehmer(PyObject *n) {
    size_t p = value_bits(n);
    if (!bi_is_prime_word(p)) return NO;
    OWNED *four = from_small(4);
    OWNED *term = four ? square_and_add(four, -2, p - 2, n) : NULL;
    return !term ? FAILED : is_zero(term) ? YES : NO;
}

/* Whether the odd n of two words or more is k 2^s + 1 with k < 2^s: whether its lower half is 1. */
static bool has_proth_form(PyObject *n) {
    size_t half = (value_bits(n) + 1) / 2;
    for (size_t i = 0; i * WORD_BITS < half; i++) {
        size_t unused = WORD_BITS - min_size(half - i * WORD_BITS, WORD_BITS);
        if ((words_of(n)[i] ^ (i == 0)) << unused != 0) return false;
    }
    return true;
}

/* Such an n is prime if a^((n - 1)/2) = -1, by Proth's theorem. Where (a/n) = -1, Euler's criterion
 * gives the converse. As n is 1 modulo 4, |D| has the symbol of D. */
static Verdict proth(PyObject *n) {
    signed_word d;
    Verdict verdict = find_discriminant(&d, n);
    if (d == 0) return verdict;
    OWNED *base = from_small(Py_ABS(d));
    OWNED *exponent = base ? shift_right(n, 1) : NULL;
    OWNED *power = exponent ? power_mod(base, exponent, n) : NULL;
    OWNED *above = power ? add_small(power, 1) : NULL;
    return above ? are_equal(above, n) : FAILED;
}

Verdict is_prime(PyObject *n) {
    if (!is_positive(n)) return NO;
    bi_natural value = natural_of(n);
    if (value.size == 1) return bi_is_prime_word(value.words[0]) ? YES : NO;
    if (!is_odd(n)) return NO;
    if (is_all_ones(n)) return lucas_lehmer(n);
    Call call;
    bool divisible;
    if (!end_call(&call, bi_has_small_factor(begin_call(&call), &divisible, value))) return FAILED;
    if (divisible) return NO;
    if (has_proth_form(n)) return proth(n);
    if (value.size == 2)
        return bi_pair_passes_bpsw(join_words(value.words[1], value.words[0])) ? YES : NO;
    OWNED *two = from_small(2);
    Verdict verdict = two ? is_strong_probable_prime(n, two) : FAILED;
    return verdict == YES ? with_selfridge_sequence(ladder_vanishes, n) : verdict;
}
