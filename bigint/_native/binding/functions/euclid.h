/* What the gcd, the cofactors and the symbols share: the choice of a method, and the way into the
 * kernel's Euclid. Numbers here are not negative. */
#ifndef BIGINT_EUCLID_H
#define BIGINT_EUCLID_H

#include <Python.h>

#include "binding/functions/functions.h"
#include "kernel/gcd/double_words.h"
#include "kernel/gcd/lehmer.h"

INLINE bool fit_two_words(PyObject *a, PyObject *b) {
    return natural_of(a).size <= 2 && natural_of(b).size <= 2;
}

INLINE double_word double_word_of(PyObject *x) { return bi_double_word_of(natural_of(x)); }

/* Whether to divide a by b first: because the rest is then done in registers, or because Lehmer's
 * method, which finds quotients from the top word, cannot find one of half a word. */
INLINE bool is_much_longer(PyObject *a, PyObject *b) {
    if (natural_of(b).size <= 2) return natural_of(a).size > natural_of(b).size;
    return value_bits(a) >= value_bits(b) + WORD_BITS / 2;
}

INLINE bool needs_half_gcd(PyObject *a, PyObject *b) {
    return min_size(natural_of(a).size, natural_of(b).size) / 2 >= threshold(BI_half_gcd);
}

/* Runs Euclid on copies of a and b, as `floor`, `final_size`, `row_count` and `jacobi` ask, and
 * sets the other fields. The caller releases the buffer if this succeeds. */
bool run_euclid(bi_euclid *, bi_buffer *, PyObject *a, PyObject *b);

INLINE bi_natural number_left(const bi_euclid *euclid, int which) {
    return bi_trimmed(euclid->numbers[which], euclid->size);
}

INLINE bi_natural row_entry(const bi_euclid *euclid, size_t row, int column) {
    return bi_trimmed(euclid->rows[row][column], euclid->row_size);
}

#endif
