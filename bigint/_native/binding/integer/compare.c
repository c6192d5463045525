/* Order and hash, as int has them. */
#include "binding/operations.h"

static int compare_views(const View *a, const View *b) {
    if (a->negative != b->negative) return a->negative ? -1 : 1;
    if (a->size != b->size) return (a->size < b->size) != a->negative ? -1 : 1;
    PyThreadState *saved =
        begin_linear_pass(a->words[a->size - 1] == b->words[a->size - 1] ? a->size / 8 : 0);
    int order = bi_compare(a->words, b->words, a->size);
    end_linear_pass(saved);
    return order;
}

/* Python always passes the BigInt first. */
static NOINLINE PyObject *compare_any(PyObject *a, PyObject *b, int operation) {
    if (is_integer(b)) {
        View x, y;
        if (!view_signed(&x, a) || !view_signed(&y, b)) return NULL;
        int order = compare_views(&x, &y);
        release_view(&y);
        Py_RETURN_RICHCOMPARE(order, 0, operation);
    }
    return compare_with_foreign(a, b, operation);
}

PyObject *bigint_richcompare(PyObject *a, PyObject *b, int operation) {
    signed_word x, y;
    if (read_small(a, &x) && read_small(b, &y)) Py_RETURN_RICHCOMPARE(x, y, operation);
    return compare_any(a, b, operation);
}

/* The magnitude modulo 2^61 - 1, with the sign. Modulo that prime, 2^64 is 8. */
Py_hash_t bigint_hash(PyObject *x) {
    const word prime = ((word)1 << 61) - 1;
    word residue = is_negative(x) ? prime - 1 : 0;
    PyThreadState *saved = begin_linear_pass(size_of(x));
    for (size_t i = size_of(x); i-- > 0;) {
        word next = words_of(x)[i];
        residue = (residue << 3 & prime) + (residue >> 58) + (next & prime) + (next >> 61);
    }
    end_linear_pass(saved);
    residue %= prime;
    Py_hash_t hash = is_negative(x) && residue ? (Py_hash_t)(residue - prime) : (Py_hash_t)residue;
    return hash == -1 ? -2 : hash;
}
