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
    if (needs_reciprocal(m)) {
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

/* For an even k = 2j, V(k) = Q^j W(j) and D U(k) = 2 V(k + 1) - P V(k). Unless `exact`, both terms
 * lack the factor Q^j. */
static bool terms_by_ladder(PyObject **u, PyObject **v, const Sequence *s, PyObject *k, PyObject *m,
                            bool exact) {
    OWNED *low = NULL;
    OWNED *high = NULL;
    OWNED *p = ladder_parameter(s, m);
    OWNED *j = p ? shift_right(k, 1) : NULL;
    if (!j || !lucas_ladder(&low, &high, p, j, m)) return false;
    OWNED *scale = exact ? power_of_q(s, j, m) : from_small(1);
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

/* A sequence that grows at all gains half a bit a term, and so leaves a word by this one. */
#define LAST_SMALL_TERM (2 * WORD_BITS)

/* By the recurrence itself. Returns whether everything fits a signed word. */
static bool small_term(signed_word *term, const Sequence *s, signed_word k, bool of_v) {
    bool needs_parameters = of_v || k > 1;
    if (k > LAST_SMALL_TERM || (needs_parameters && (size_of(s->p) > 1 || size_of(s->q) > 1)))
        return false;
    const signed_word p = clamped(s->p), q = clamped(s->q);
    signed_word x = of_v ? 2 : 0, next = of_v ? p : 1;
    for (; k > 0; k--) {
        signed_double_word after = (signed_double_word)p * next - (signed_double_word)q * x;
        if (k > 1 && after != (signed_word)after) return false;
        x = next;
        next = (signed_word)after;
    }
    *term = x;
    return true;
}

/* U(j) and U(j + 1) for some top bits j of k, as far as words reach. Returns the bits left.
 * The search ends, as U(0) and U(1) always fit. */
static size_t first_pair(signed_word pair[2], const Sequence *s, PyObject *k) {
    size_t bits = value_bits(k), taken = min_size(bits, word_bit_length(LAST_SMALL_TERM) - 2);
    for (;; taken--) {
        signed_word j = (signed_word)bi_bits_at(natural_of(k), bits - taken);
        if (small_term(&pair[1], s, j + 1, false) && small_term(&pair[0], s, j, false))
            return bits - taken;
    }
}

/* Doubles the pair U(j), U(j + 1), which needs no division and no powers of Q:
 * U(2j) = U(j) V(j) and U(2j + 1) = U(j + 1)^2 - Q U(j)^2. */
static bool terms_by_doubling(PyObject **u, PyObject **v, const Sequence *s, PyObject *k,
                              PyObject *m) {
    CHAIN chain = {.modulus = m};
    OWNED *p = shortened(s->p, m);
    OWNED *q = p ? shortened(s->q, m) : NULL;
    if (!q) return false;
    signed_word pair[2];
    size_t bit = first_pair(pair, s, k);
    OWNED *low = reduce_steal(&chain, from_small(pair[0]));
    OWNED *high = low ? from_small(pair[1]) : NULL;
    if (!high) return false;
    while (bit-- > 0) {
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

static bool terms_in_words(PyObject **u, PyObject **v, const Sequence *s, PyObject *k,
                           PyObject *m) {
    OWNED *p = floor_remainder(s->p, m);
    OWNED *q = p ? floor_remainder(s->q, m) : NULL;
    word terms[2];
    Call call;
    return q &&
           end_call(&call,
                    bi_lucas_in_words(begin_call(&call), &terms[0], &terms[1], words_of(p)[0],
                                      words_of(q)[0], natural_of(k), words_of(m)[0])) &&
           replace_steal(u, from_word(terms[0])) && replace_steal(v, from_word(terms[1]));
}

/* The ladder's gcd, inverses and conversions cost about as much as this many doublings. */
#define LADDER_SET_UP_BITS 10

/* With short parameters a doubling has two reductions, where the ladder and a power of Q have
 * three. That decides once the modulus is too long for the kernel's ring. */
static bool power_of_q_pays(const Sequence *s, PyObject *m) {
    return is_unit(s->q) || size_of(s->p) > 1 || size_of(s->q) > 1 || !needs_reciprocal(m);
}

static bool find_terms(PyObject **u, PyObject **v, const Sequence *s, PyObject *k, PyObject *m,
                       bool exact) {
    if (m && natural_of(m).size == 1) return terms_in_words(u, v, s, k, m);
    bool pays = m && value_bits(k) > LADDER_SET_UP_BITS && (!exact || power_of_q_pays(s, m));
    Verdict suits = pays ? suits_ladder(s, m) : NO;
    if (suits == FAILED) return false;
    return suits == YES ? terms_by_ladder(u, v, s, k, m, exact) : terms_by_doubling(u, v, s, k, m);
}

bool lucas_terms(PyObject **u, PyObject **v, const Sequence *s, PyObject *k, PyObject *m) {
    return find_terms(u, v, s, k, m, true);
}

Verdict u_vanishes(const Sequence *s, PyObject *k, PyObject *m) {
    OWNED *u = NULL;
    OWNED *v = NULL;
    return !find_terms(&u, &v, s, k, m, false) ? FAILED : is_zero(u) ? YES : NO;
}

/* U(j + 1) = (P U(j) + V(j)) / 2 and V(j + 1) = (D U(j) + P V(j)) / 2. */
static PyObject *following_term(const Sequence *s, PyObject *u, PyObject *v, bool of_v) {
    OWNED *first = multiply(of_v ? s->discriminant : s->p, u);
    OWNED *second = !first ? NULL : of_v ? multiply(s->p, v) : Py_NewRef(v);
    OWNED *sum = second ? add(first, second) : NULL;
    return sum ? shift_right(sum, 1) : NULL;
}

/* The last doubling costs as much as all before it, and one term needs only one of its products:
 * X(2j + r) = X(j + r) V(j) - X(r) Q^j, where X is U or V. */
PyObject *exact_lucas_term(const Sequence *s, PyObject *k, bool of_v) {
    signed_word small;
    if (small_term(&small, s, clamped(k), of_v)) return from_small(small);
    OWNED *u = NULL;
    OWNED *v = NULL;
    if (size_of(k) > 1 || clamped(k) < 2)
        return lucas_terms(&u, &v, s, k, NULL) ? take(of_v ? &v : &u) : NULL;
    OWNED *j = shift_right(k, 1);
    if (!j) return NULL;
    bool only_v = of_v && !is_odd(k);
    if (only_v ? !replace_steal(&v, exact_lucas_term(s, j, true))
               : !lucas_terms(&u, &v, s, j, NULL))
        return NULL;
    if (!of_v && !is_odd(k)) return multiply(u, v);
    OWNED *factor = only_v ? Py_NewRef(v) : following_term(s, u, v, of_v);
    OWNED *start = !factor ? NULL : only_v ? from_small(2) : of_v ? Py_NewRef(s->p) : from_small(1);
    OWNED *q_power = start ? power(s->q, words_of(j)[0]) : NULL;
    return q_power ? determinant(factor, v, start, q_power) : NULL;
}
