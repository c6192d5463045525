/* Sums, differences and signs. In two's complement they need no case analysis. */
#include "binding/operations.h"

/* The shorter operand goes on as its sign word, which is to say that 1 is taken from the rest. */
INLINE PyObject *combine(PyTypeObject *type, const View *a, const View *b, const bool subtracting) {
    size_t common = min_size(a->size, b->size), size = max_size(a->size, b->size);
    PyObject *result = allocate(type, size + 1);
    if (!result) return NULL;
    word *r = words_of(result);
    PyThreadState *saved = begin_linear_pass(size);
    signed_word carry = subtracting ? -(signed_word)bi_sub_same(r, a->words, b->words, common)
                                    : (signed_word)bi_add_same(r, a->words, b->words, common);
    const View *longer = a->size >= b->size ? a : b;
    if (longer == a) carry += subtracting ? b->negative : -b->negative;
    else carry += subtracting - a->negative; /* -x = ~x + 1 */

    word flip = subtracting && longer == b && a != b ? WORD_MAX : 0;
    for (size_t i = common; i < size; i++) r[i] = longer->words[i] ^ flip;
    r[size] = -(word)longer->negative ^ flip;
    bi_add_signed(r + common, size + 1 - common, carry);
    end_linear_pass(saved);
    return finish(result);
}

static PyObject *add_views(PyTypeObject *type, const View *a, const View *b) {
    return combine(type, a, b, false);
}

static PyObject *subtract_views(PyTypeObject *type, const View *a, const View *b) {
    return combine(type, a, b, true);
}

static NOINLINE PyObject *add_any(PyObject *a, PyObject *b) {
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_Add, a, b);
    return limited(with_views(view_signed, add_views, a, b));
}

PyObject *bigint_add(PyObject *a, PyObject *b) {
    signed_word x, y, sum;
    if (read_small(a, &x) && read_small(b, &y) && !__builtin_add_overflow(x, y, &sum))
        return from_small(result_type(a, b), sum);
    return add_any(a, b);
}

NOINLINE PyObject *subtract(PyObject *a, PyObject *b) {
    return with_views(view_signed, subtract_views, a, b);
}

PyObject *bigint_subtract(PyObject *a, PyObject *b) {
    signed_word x, y, difference;
    if (read_small(a, &x) && read_small(b, &y) && !__builtin_sub_overflow(x, y, &difference))
        return from_small(result_type(a, b), difference);
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_Subtract, a, b);
    return limited(subtract(a, b));
}

PyObject *negate(PyObject *x) {
    size_t size = size_of(x);
    PyObject *result = allocate(result_type(x, x), size + 1);
    if (!result) return NULL;
    PyThreadState *saved = begin_linear_pass(size);
    bi_negate(words_of(result), words_of(x), size);
    end_linear_pass(saved);
    words_of(result)[size] = is_negative(x) || is_zero(x) ? 0 : WORD_MAX;
    return finish(result);
}

PyObject *bigint_negative(PyObject *x) { return limited(negate(x)); }

PyObject *bigint_positive(PyObject *x) { return convert(result_type(x, x), x); }

PyObject *bigint_absolute(PyObject *x) {
    return is_negative(x) ? bigint_negative(x) : bigint_positive(x);
}
