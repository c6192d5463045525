/* The test for perfect powers. Filters turn most numbers away; only an exact root lets one in. */
#include <Python.h>

#include "binding/functions/roots.h"
#include "kernel/roots/estimate.h"
#include "kernel/roots/filters.h"

/* A search through the exponents of a shorter number takes under a millisecond. */
#define LONG_SEARCH_WORDS 1024

/* Taking the GIL back from a busy thread takes 5 ms. */
#define TURN_NANOSECONDS (30 * BI_MILLISECOND)

static word wrapped_power(word base, size_t exponent) {
    word result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2) result *= base;
        base *= base;
    }
    return result;
}

/* For x > 0 and an odd p from bi_next_exponent. A short root has one candidate, whose power must
 * end as x does. */
static bool is_odd_power(bool *answer, PyObject *x, bi_logarithm logarithm, size_t p) {
    if (bi_root_is_short(logarithm, p)) {
        word candidate = bi_nearest_root(answer, logarithm, p);
        *answer = *answer && wrapped_power(candidate, p) == words_of(x)[0];
    } else {
        Call call;
        if (!end_call(&call, bi_has_power_residues(begin_call(&call), answer, natural_of(x), p)))
            return false;
    }
    if (!*answer) return true;
    ROOT result = {0};
    if (!nth_root(&result, x, p, false)) return false;
    *answer = result.exact;
    return true;
}

/* Tries the odd primes that divide the multiplicity. */
static bool search_divisors(bool *answer, PyObject *x, size_t multiplicity) {
    size_t rest = multiplicity >> __builtin_ctzll(multiplicity);
    if (rest == 1) return true;
    bi_logarithm logarithm = bi_logarithm_of(natural_of(x));
    for (size_t p = 3; rest > 1 && !*answer; p += 2) {
        if (p * p > rest) p = rest;
        if (rest % p != 0) continue;
        while (rest % p == 0) rest /= p;
        if (!is_odd_power(answer, x, logarithm, p)) return false;
    }
    return true;
}

/* Between steps that may each be too short to do so, lets signal handlers and other threads run. */
static bool give_way(int64_t *turn_end) {
    if (bi_nanoseconds() < *turn_end) return true;
    if (*turn_end) PyEval_RestoreThread(PyEval_SaveThread());
    *turn_end = bi_nanoseconds() + TURN_NANOSECONDS;
    return PyErr_CheckSignals() == 0;
}

/* Tries every odd prime that leaves a root above `bound`. */
static bool search_all(bool *answer, PyObject *x, word bound) {
    bi_logarithm logarithm = bi_logarithm_of(natural_of(x));
    /* The root exceeds the bound by far more than these roundings can hide. */
    size_t greatest = (size_t)((double)value_bits(x) / log2((double)bound));
    int64_t turn_end = 0;
    for (size_t p = 3; p <= greatest && !*answer; p = bi_next_exponent(p)) {
        if (size_of(x) >= LONG_SEARCH_WORDS && !give_way(&turn_end)) return false;
        if (!is_odd_power(answer, x, logarithm, p)) return false;
    }
    return true;
}

/* Finds a small prime factor of x > 1 with its multiplicity, which is 0 if there is none. If that
 * takes dividing the factor out, x is replaced by what is left. */
static bool find_factor(bi_small_factor *factor, PyObject **x) {
    if (!is_odd(*x)) {
        *factor = (bi_small_factor){2, true, trailing_zeros(*x)};
        return true;
    }
    Call call;
    if (!end_call(&call, bi_find_small_factor(begin_call(&call), factor, natural_of(*x))))
        return false;
    if (!factor->divides || factor->multiplicity) return true;
    OWNED *prime = from_word(factor->prime);
    return prime && replace_steal(x, remove_factor(&factor->multiplicity, *x, prime));
}

/* It is enough to try prime exponents. They divide the multiplicity of any prime factor; and if
 * there is no small factor, the root is large and the exponent small. */
bool is_power(bool *answer, PyObject *x) {
    *answer = is_zero(x) || is_unit(x);
    if (*answer || words_of(x)[0] % 4 == 2) return true;
    OWNED *rest = absolute(x);
    bi_small_factor factor;
    if (!rest || !find_factor(&factor, &rest)) return false;
    if (factor.multiplicity == 1) return true;
    if (factor.prime == 2 && factor.multiplicity >= WORD_BITS &&
        !replace_steal(&rest, shift_right(rest, factor.multiplicity)))
        return false;
    if (!is_negative(x) && factor.multiplicity % 2 == 0 && !is_square(answer, rest)) return false;
    if (*answer) return true;
    return factor.divides ? search_divisors(answer, rest, factor.multiplicity)
                          : search_all(answer, rest, factor.prime);
}
