/* Shifts. In two's complement, a right shift already rounds towards minus infinity. */
#include "binding/operations.h"

PyObject *shift_left(PyTypeObject *type, PyObject *x, size_t count) {
    if (is_zero(x)) return from_small(type, 0);
    size_t size = size_of(x), whole = count / WORD_BITS;
    unsigned bits = count % WORD_BITS;
    if (size * WORD_BITS + count > lowest_max_bits && !within_limit(magnitude_bits(x) + count))
        return NULL;
    PyObject *result = allocate(type, whole + size + 1);
    if (!result) return NULL;
    word *r = words_of(result);
    PyThreadState *saved = begin_linear_pass(whole + size);
    bi_zero(r, whole);
    r[whole + size] = bi_shift_left(r + whole, words_of(x), size, bits) | -(word)is_negative(x)
                                                                              << bits;
    end_linear_pass(saved);
    return finish(result);
}

PyObject *shift_right(PyTypeObject *type, PyObject *x, size_t count) {
    size_t whole = count / WORD_BITS;
    if (whole >= size_of(x)) return from_small(type, -(signed_word)is_negative(x));
    size_t size = size_of(x) - whole;
    PyObject *result = allocate(type, size);
    if (!result) return NULL;
    PyThreadState *saved = begin_linear_pass(size);
    bi_shift_right(words_of(result), words_of(x) + whole, size, count % WORD_BITS);
    end_linear_pass(saved);
    words_of(result)[size - 1] =
        (word)((signed_word)words_of(x)[size_of(x) - 1] >> count % WORD_BITS);
    return finish(result);
}

/* A count past 2^63 is clamped, which changes no result that could exist. */
static bool read_count(PyObject *x, size_t *count) {
    signed_word value;
    if (!read_small(x, &value)) {
        View view;
        if (!view_signed(&view, x)) return false;
        value = view.size == 1 ? (signed_word)view.words[0] : view.negative ? -1 : INT64_MAX;
        release_view(&view);
    }
    if (value < 0) PyErr_SetString(PyExc_ValueError, "negative shift count");
    *count = (size_t)value;
    return value >= 0;
}

static NOINLINE PyObject *shift_any(PyObject *(*shift)(PyTypeObject *, PyObject *, size_t),
                                    PyObject *a, PyObject *b) {
    if (!is_integer(a) || !is_integer(b)) Py_RETURN_NOTIMPLEMENTED;
    size_t count;
    if (!read_count(b, &count)) return NULL;
    PyObject *x = PyLong_Check(a) ? convert(&BigInt_Type, a) : Py_NewRef(a);
    if (x) Py_SETREF(x, limited(shift(result_type(a, b), x, count)));
    return x;
}

PyObject *bigint_lshift(PyObject *a, PyObject *b) {
    signed_word x, count;
    if (read_small(a, &x) && read_small(b, &count) && count >= 0 && count <= __builtin_clrsbll(x))
        return from_small(result_type(a, b), (signed_word)((word)x << count));
    return shift_any(shift_left, a, b);
}

PyObject *bigint_rshift(PyObject *a, PyObject *b) {
    signed_word x, count;
    if (read_small(a, &x) && read_small(b, &count) && count >= 0)
        return from_small(result_type(a, b), x >> min_size((size_t)count, WORD_BITS - 1));
    return shift_any(shift_right, a, b);
}
