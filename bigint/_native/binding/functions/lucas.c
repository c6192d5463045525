/* Lucas sequences, with D = P^2 - 4Q.
 *
 * Where Q is invertible, W(j) = V(2j) / Q^j is the sequence V of the parameters P^2 / Q - 2 and 1.
 * Its ladder takes two products a bit (Crandall and Pomerance, Prime Numbers, section 3.6), and
 *
 *     D U(2j + 1) = Q^(j + 1) (W(j + 1) - W(j))
 *     P V(2j + 1) = Q^(j + 1) (W(j + 1) + W(j)). */
#include <Python.h>

#include "binding/functions/primes.h"
#include "kernel/primes/lucas.h"

/* a b - c d. */
static PyObject *determinant(PyObject *a, PyObject *b, PyObject *c, PyObject *d) {
    OWNED *first = equals_small(a, 1) ? Py_NewRef(b) : multiply(a, b);
    OWNED *second = !first ? NULL : equals_small(c, 1) ? Py_NewRef(d) : multiply(c, d);
    return second ? subtract(first, second) : NULL;
}

bool start_sequence(Sequence *s, PyObject *p, PyObject *q) {
    s->p = Py_NewRef(p);
    s->q = Py_NewRef(q);
    OWNED *four = from_small(4);
    if (!four || !replace_steal(&s->discriminant, determinant(p, p, four, q))) return false;
    return !is_zero(s->discriminant) ||
           FAIL(PyExc_ValueError, "a Lucas sequence needs p*p - 4*q other than 0");
}

bool lucas_ladder(PyObject **low, PyObject **high, PyObject *p, PyObject *k, PyObject *m) {
    OWNED *reduced = floor_remainder(p, m);
    if (!reduced) return false;
    size_t size = natural_of(m).size;
    if (size >= threshold(BI_pow_barrett)) {
        PyObject *pair[2];
        bool done = integers_steal(pair, 2, ALGORITHM("long_lucas_ladder", reduced, k, m));
        *low = pair[0];
        *high = pair[1];
        return done;
    }
    OWNED *first = allocate(size + 1);
    OWNED *second = first ? allocate(size + 1) : NULL;
    Call call;
    return second &&
           end_call(&call, bi_lucas_ladder(begin_call(&call), words_of(first), words_of(second),
                                           natural_of(reduced), natural_of(k), natural_of(m))) &&
           replace_steal(low, finish_magnitude_steal(false, take(&first))) &&
           replace_steal(high, finish_magnitude_steal(false, take(&second)));
}

/* a b modulo m. */
static PyObject *product_mod(PyObject *a, PyObject *b, PyObject *m) {
    OWNED *product = multiply(a, b);
    return product ? floor_remainder(product, m) : NULL;
}

/* a / b modulo m, or a number that is congruent to it. */
static PyObject *quotient_mod(PyObject *a, PyObject *b, PyObject *m) {
    if (is_unit(b)) return signed_steal(is_negative(b), Py_NewRef(a));
    OWNED *inverse = modular_inverse(b, m);
    return inverse ? product_mod(a, inverse, m) : NULL;
}

Verdict suits_ladder(const Sequence *s, PyObject *m) {
    OWNED *pq = multiply(s->p, s->q);
    OWNED *all = pq ? multiply(pq, s->discriminant) : NULL;
    OWNED *common = all ? gcd(all, m) : NULL;
    return !common ? FAILED : equals_small(common, 1) ? YES : NO;
}

/* W(1), which is not reduced. */
static PyObject *ladder_parameter(const Sequence *s, PyObject *m) {
    OWNED *square = multiply(s->p, s->p);
    OWNED *quotient = square ? quotient_mod(square, s->q, m) : NULL;
    return quotient ? add_small(quotient, -2) : NULL;
}

/* With d = 2j + 1: U(d) = 0 iff W(j + 1) = W(j), V(d) = 0 iff W(j + 1) = -W(j), and
 * V(2^r d) = 0 iff W(2^(r - 1) d) = 0. */
Verdict ladder_vanishes(const Sequence *s, PyObject *period, PyObject *n) {
    size_t twos = trailing_zeros(period);
    BI_ASSERT(twos > 0);
    OWNED *low = NULL;
    OWNED *high = NULL;
    OWNED *p = ladder_parameter(s, n);
    OWNED *j = p ? shift_right(period, twos + 1) : NULL;
    OWNED *sum = j && lucas_ladder(&low, &high, p, j, n) ? add(low, high) : NULL;
    if (!sum) return FAILED;
    if (compare(low, high) == 0 || compare(sum, n) == 0) return YES;
    if (twos == 1) return NO;
    OWNED *product = multiply(low, high);
    OWNED *unreduced = product ? subtract(product, p) : NULL;
    OWNED *w = unreduced ? floor_remainder(unreduced, n) : NULL;
    OWNED *zero = w ? from_small(0) : NULL;
    return zero ? squares_reach(zero, w, -2, twos - 2, n) : FAILED;
}

/* Q^exponent modulo m, or a number that is congruent to it. */
static PyObject *power_of_q(const Sequence *s, PyObject *exponent, PyObject *m) {
    return is_unit(s->q) ? power(s->q, is_odd(exponent)) : power_mod(s->q, exponent, m);
}

/* For an even k = 2j, V(k) = Q^j W(j) and D U(k) = 2 V(k + 1) - P V(k). */
static bool terms_by_ladder(PyObject **u, PyObject **v, const Sequence *s, PyObject *k,
                            PyObject *m) {
    OWNED *low = NULL;
    OWNED *high = NULL;
    OWNED *p = ladder_parameter(s, m);
    OWNED *j = p ? shift_right(k, 1) : NULL;
    OWNED *scale = j && lucas_ladder(&low, &high, p, j, m) ? power_of_q(s, j, m) : NULL;
    OWNED *v_below = scale ? product_mod(scale, low, m) : NULL; /* V(2j) */
    if (!v_below || !replace_steal(&scale, multiply(scale, s->q))) return false;
    OWNED *v_above = product_mod(scale, high, m); /* V(2j + 2) */
    OWNED *qv = v_above ? multiply(s->q, v_below) : NULL;
    OWNED *pv = qv ? add(v_above, qv) : NULL;
    OWNED *v_between = pv ? quotient_mod(pv, s->p, m) : NULL;
    OWNED *two = v_between ? from_small(2) : NULL;
    if (!two) return false;
    OWNED *du = is_odd(k) ? subtract(v_above, qv) : determinant(two, v_between, s->p, v_below);
    OWNED *unreduced = du ? quotient_mod(du, s->discriminant, m) : NULL;
    return unreduced && replace_steal(u, floor_remainder(unreduced, m)) &&
           replace_steal(v, floor_remainder(is_odd(k) ? v_between : v_below, m));
}

/* V(j) = 2 U(j + 1) - P U(j). */
static PyObject *companion(PyObject *p, PyObject *low, PyObject *high) {
    OWNED *twice = add(high, high);
    OWNED *product = twice ? multiply(p, low) : NULL;
    return product ? subtract(twice, product) : NULL;
}

/* A parameter that is no longer than m. A short negative one stays short. */
static PyObject *shortened(PyObject *x, PyObject *m) {
    return m && size_of(x) > size_of(m) ? floor_remainder(x, m) : Py_NewRef(x);
}

/* Doubles the pair U(j), U(j + 1), which needs no division and no powers of Q:
 * U(2j) = U(j) V(j) and U(2j + 1) = U(j + 1)^2 - Q U(j)^2. */
static bool terms_by_doubling(PyObject **u, PyObject **v, const Sequence *s, PyObject *k,
                              PyObject *m) {
    CHAIN chain = {.modulus = m};
    OWNED *p = shortened(s->p, m);
    OWNED *q = p ? shortened(s->q, m) : NULL;
    if (!q) return false;
    /* The top bit of k is taken at once. */
    OWNED *low = reduce_steal(&chain, from_small(!is_zero(k)));
    OWNED *high = !low ? NULL : is_zero(k) ? from_small(1) : Py_NewRef(p);
    if (!high) return false;
    for (size_t bit = max_size(value_bits(k), 1) - 1; bit-- > 0;) {
        OWNED *factor = companion(p, low, high);
        OWNED *even = factor ? multiply(low, factor) : NULL;
        OWNED *square = even ? multiply(low, low) : NULL;
        OWNED *odd = square ? determinant(high, high, q, square) : NULL;
        if (!odd) return false;
        bool set = bit_at(k, bit);
        PyObject *above = set ? determinant(p, odd, q, even) : take(&odd);
        if (!replace_steal(&high, reduce_steal(&chain, above)) ||
            !replace_steal(&low, reduce_steal(&chain, take(set ? &odd : &even))))
            return false;
    }
    return replace_steal(v, reduce_steal(&chain, companion(p, low, high))) &&
           replace_steal(u, take(&low));
}

/* The ladder's gcd, inverses and conversions cost about as much as this many doublings. */
#define LADDER_SET_UP_BITS 10

bool lucas_terms(PyObject **u, PyObject **v, const Sequence *s, PyObject *k, PyObject *m) {
    bool may_pay = m && clamped(m) > 2 && value_bits(k) > LADDER_SET_UP_BITS;
    Verdict suits = may_pay ? suits_ladder(s, m) : NO;
    if (suits == FAILED) return false;
    return suits == YES ? terms_by_ladder(u, v, s, k, m) : terms_by_doubling(u, v, s, k, m);
}
