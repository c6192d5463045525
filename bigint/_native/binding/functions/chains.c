/* Loops of products under one modulus, on whole numbers. */
#include <Python.h>

#include "binding/functions/primes.h"
#include "kernel/modular/residues.h"

/* About 8 ms. Taking the GIL back from a busy thread takes 5 ms, so it is not offered sooner. */
#define WORK_PER_PAUSE (16 * (size_t)BI_WORK_PER_POLL)

bool keep_pace(size_t *work, size_t more) {
    *work += more;
    if (LIKELY(*work < WORK_PER_PAUSE)) return true;
    *work = 0;
    PyEval_RestoreThread(PyEval_SaveThread());
    return PyErr_CheckSignals() == 0;
}

/* Making and freeing a step's few temporaries is worth about 100 word products. A step on
 * WORK_PER_PAUSE words is due for a pause already, and the square of that fits. */
static bool pace_step(size_t *work, PyObject *x) {
    return keep_pace(work, bi_product_work(min_size(size_of(x), WORK_PER_PAUSE)) + 100);
}

/* Making a reciprocal pays within a few divisions. */
static PyObject *long_remainder(Chain *chain, PyObject *x) {
    if (!chain->remainder_function &&
        !replace_steal(&chain->remainder_function, ALGORITHM("remainder_function", chain->modulus)))
        return NULL;
    OWNED *plain = convert(&BigInt_Type, x);
    return plain ? integer_steal(call_unlimited(chain->remainder_function, &plain, 1)) : NULL;
}

PyObject *reduce_steal(Chain *chain, PyObject *x) {
    OWNED *value = x;
    if (!x || !pace_step(&chain->work, x)) return NULL;
    PyObject *m = chain->modulus;
    if (!m) return take(&value);
    bool is_long = size_of(m) > FIXED_WORDS && natural_of(m).size >= threshold(BI_pow_barrett);
    return is_long && size_of(x) > size_of(m) ? long_remainder(chain, x) : floor_remainder(x, m);
}

static PyObject *square_plus(PyObject *x, signed_word addend) {
    OWNED *square = multiply(x, x);
    return square && addend ? add_small(square, addend) : take(&square);
}

/* A number of about `bits` bits that is congruent to x modulo 2^bits - 1. */
static PyObject *fold_steal(size_t bits, PyObject *x) {
    OWNED *value = x;
    while (value && value_bits(value) > bits) {
        OWNED *low = low_bits(value, bits);
        OWNED *high = low ? shift_right(value, bits) : NULL;
        replace_steal(&value, high ? add(low, high) : NULL);
    }
    return take(&value);
}

PyObject *square_and_add(PyObject *x, signed_word addend, size_t count, PyObject *m) {
    CHAIN chain = {.modulus = m};
    const bool folds = is_all_ones(m);
    OWNED *value = Py_NewRef(x);
    for (; count > 0; count--) {
        if (folds && !pace_step(&chain.work, value)) return NULL;
        PyObject *next = square_plus(value, addend);
        next = folds ? fold_steal(value_bits(m), next) : reduce_steal(&chain, next);
        if (!replace_steal(&value, next)) return NULL;
    }
    return floor_remainder(value, m);
}

Verdict squares_reach(PyObject *target, PyObject *x, signed_word addend, size_t count,
                      PyObject *m) {
    CHAIN chain = {.modulus = m};
    OWNED *value = Py_NewRef(x);
    for (; compare(value, target) != 0; count--) {
        if (count == 0) return NO;
        if (!replace_steal(&value, reduce_steal(&chain, square_plus(value, addend)))) return FAILED;
    }
    return YES;
}
