/* Loops of products under one modulus, on whole numbers. */
#include <Python.h>

#include "binding/functions/primes.h"
#include "kernel/modular/residues.h"
#include "kernel/primes/chains.h"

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

static bool folds(bi_special *form, PyObject *m) {
    bi_settings storage;
    return size_of(m) >= BI_LEAST_SPECIAL_WORDS &&
           bi_folds(settings_in_force(&storage), form, natural_of(m));
}

bool needs_reciprocal(PyObject *m) {
    bi_special form;
    return natural_of(m).size >= threshold(BI_pow_barrett) && !folds(&form, m);
}

/* Requires that x has more words than the modulus m. */
static PyObject *folded_remainder(const bi_special *form, PyObject *x, PyObject *m) {
    OWNED *magnitude = absolute(x);
    PyObject *result = magnitude ? allocate(form->modulus.size + 1) : NULL;
    if (!result) return NULL;
    Call call;
    bi_status status =
        bi_special_reduce(begin_call(&call), form, words_of(result), natural_of(magnitude));
    OWNED *rest = end_with_magnitude_steal(&call, status, false, result);
    return rest && is_negative(x) && !is_zero(rest) ? subtract(m, rest) : take(&rest);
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
    if (size_of(m) <= FIXED_WORDS || size_of(x) <= size_of(m)) return floor_remainder(x, m);
    bi_special form;
    if (folds(&form, m)) return folded_remainder(&form, x, m);
    return needs_reciprocal(m) ? long_remainder(chain, x) : floor_remainder(x, m);
}

static PyObject *square_plus(PyObject *x, signed_word addend) {
    OWNED *square = multiply(x, x);
    return square && addend ? add_small(square, addend) : take(&square);
}

PyObject *square_and_add(PyObject *x, signed_word addend, size_t count, PyObject *m) {
    OWNED *small = from_small(addend);
    OWNED *reduced = small ? floor_remainder(small, m) : NULL;
    PyObject *result = reduced ? allocate(natural_of(m).size + 1) : NULL;
    if (!result) return NULL;
    Call call;
    bi_status status = bi_square_and_add(begin_call(&call), words_of(result), natural_of(x),
                                         natural_of(reduced), count, natural_of(m));
    return end_with_magnitude_steal(&call, status, false, result);
}

static Verdict reach_by_steps(PyObject *target, PyObject *x, signed_word addend, size_t count,
                              PyObject *m) {
    CHAIN chain = {.modulus = m};
    OWNED *value = Py_NewRef(x);
    for (; compare(value, target) != 0; count--) {
        if (count == 0) return NO;
        if (!replace_steal(&value, reduce_steal(&chain, square_plus(value, addend)))) return FAILED;
    }
    return YES;
}

/* Entering a ring and leaving it costs a few squares, which is a few per cent of this many. */
#define STEPS_PER_STRIDE 128

/* A special modulus has long chains, which go through the kernel's ring in strides. After the
 * target a chain has only two values, so only a stride that ends on one of them can have passed it.
 * Nor can the target follow them. */
Verdict squares_reach(PyObject *target, PyObject *x, signed_word addend, size_t count,
                      PyObject *m) {
    bi_special form;
    if (count <= STEPS_PER_STRIDE || !folds(&form, m))
        return reach_by_steps(target, x, addend, count, m);
    OWNED *next = square_and_add(target, addend, 1, m);
    OWNED *last = next ? square_and_add(next, addend, 1, m) : NULL;
    if (!last) return FAILED;
    BI_ASSERT(equals_small(last, addend ? 2 : 1));
    OWNED *value = Py_NewRef(x);
    for (; count > STEPS_PER_STRIDE; count -= STEPS_PER_STRIDE) {
        OWNED *end = square_and_add(value, addend, STEPS_PER_STRIDE, m);
        if (!end) return FAILED;
        if (compare(end, next) == 0 || compare(end, last) == 0) break;
        replace_steal(&value, take(&end));
    }
    return reach_by_steps(target, value, addend, min_size(count, STEPS_PER_STRIDE), m);
}
