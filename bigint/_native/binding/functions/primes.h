/* Tests for primes and Lucas sequences on BigInts. The rules of functions.h hold. */
#ifndef BIGINT_PRIMES_H
#define BIGINT_PRIMES_H

#include <Python.h>

#include "binding/functions/functions.h"

/* The answer of a test. After FAILED an exception is set. */
typedef enum { FAILED = -1, NO, YES } Verdict;

INLINE PyObject *verdict_result(Verdict verdict) {
    return verdict == FAILED ? NULL : Py_NewRef(verdict == YES ? Py_True : Py_False);
}

INLINE Verdict are_equal(PyObject *a, PyObject *b) { return compare(a, b) == 0 ? YES : NO; }

/* x without its factors of two. Requires x other than 0. */
INLINE PyObject *odd_part(PyObject *x) { return shift_right(x, trailing_zeros(x)); }

/* chains.c: loops of products under one modulus. */

/* Declare it as `CHAIN chain = {.modulus = m}`, where m > 0 is borrowed, or NULL for none. */
typedef struct {
    PyObject *modulus;
    PyObject *remainder_function; /* for a long modulus, from its first use */
    size_t work;
} Chain;

INLINE void release_chain(Chain *chain) { Py_XDECREF(chain->remainder_function); }

#define CHAIN __attribute__((cleanup(release_chain))) Chain

/* Counts work as bi_spend does. Now and then it runs signal handlers and lets other threads in. */
bool keep_pace(size_t *work, size_t more);

/* Whether m > 0 is too long for the kernel's ring. One of special form never is. */
bool needs_reciprocal(PyObject *m);

/* x modulo the chain's modulus. It keeps the pace. */
PyObject *reduce_steal(Chain *, PyObject *x);

/* x >= 0 after `count` steps of x^2 + addend modulo m > 1, in the kernel's ring. */
PyObject *square_and_add(PyObject *x, signed_word addend, size_t count, PyObject *m);

/* Whether x is `target` after at most `count` such steps. Both are in [0, m). The target is -1 for
 * the addend 0, or 0 for the addend -2. */
Verdict squares_reach(PyObject *target, PyObject *x, signed_word addend, size_t count, PyObject *m);

INLINE bool is_all_ones(PyObject *x) {
    return words_of(x)[0] == WORD_MAX && count_ones(x) == value_bits(x);
}

/* lucas.c */

/* U(0) = 0, U(1) = 1, V(0) = 2, V(1) = P, and each goes on as X(j + 1) = P X(j) - Q X(j - 1). */
typedef struct {
    PyObject *p, *q, *discriminant;
} Sequence;

INLINE void release_sequence(Sequence *s) {
    Py_XDECREF(s->p);
    Py_XDECREF(s->q);
    Py_XDECREF(s->discriminant);
}

#define SEQUENCE __attribute__((cleanup(release_sequence))) Sequence

/* Fills a sequence that was declared as {0}. A discriminant of 0 is a ValueError. */
bool start_sequence(Sequence *, PyObject *p, PyObject *q);

/* Here and below, the results go to OWNED variables that hold NULL. */

/* U(k) and V(k) for k >= 0, modulo m > 0 unless that is NULL. */
bool lucas_terms(PyObject **u, PyObject **v, const Sequence *, PyObject *k, PyObject *m);

/* V(k) if `of_v`, and else U(k), for k >= 0. */
PyObject *exact_lucas_term(const Sequence *, PyObject *k, bool of_v);

/* Whether U(k) is 0 modulo m > 0. */
Verdict u_vanishes(const Sequence *, PyObject *k, PyObject *m);

/* V(k) and V(k + 1) modulo m > 2, for any P and Q = 1. */
bool lucas_ladder(PyObject **low, PyObject **high, PyObject *p, PyObject *k, PyObject *m);

/* Whether P, Q and the discriminant are all coprime to m. */
Verdict suits_ladder(const Sequence *, PyObject *m);

/* Whether U(d) or some V(2^r d) is 0 modulo the odd n > 2, where the even `period` is 2^s d for an
 * odd d, and r < s. Requires that the sequence suits the ladder. */
Verdict ladder_vanishes(const Sequence *, PyObject *period, PyObject *n);

/* primality.c. Except for `is_prime`, n is odd and above 2. */

Verdict is_prime(PyObject *n);

/* One round of Miller-Rabin, and the rest of one, given the base to the odd part of n - 1. */
Verdict is_strong_probable_prime(PyObject *n, PyObject *base);
Verdict ends_strongly(PyObject *n, PyObject *power);

/* Runs `test` on Selfridge's sequence and the period n + 1, unless the search settles the case. */
typedef Verdict LucasTest(const Sequence *, PyObject *period, PyObject *n);
Verdict with_selfridge_sequence(LucasTest *test, PyObject *n);

/* prime_search.c. The nearest prime above or below n >= 2^63. */
PyObject *neighbouring_prime(PyObject *n, bool upward);

/* modular_roots.c */
PyObject *square_root_mod(PyObject *a, PyObject *p);

#endif
