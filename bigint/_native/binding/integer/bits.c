/* Bitwise operators, and counts of bits. */
#include "binding/operations.h"

typedef enum { AND, OR, XOR } Bitwise;

INLINE word apply(const Bitwise operation, word a, word b) {
    return operation == AND ? a & b : operation == OR ? a | b : a ^ b;
}

/* Where the shorter operand's sign word decides the rest, the result ends with that operand. */
INLINE PyObject *combine(PyTypeObject *type, const View *a, const View *b,
                         const Bitwise operation) {
    const View *longer = a->size >= b->size ? a : b, *shorter = longer == a ? b : a;
    bool decided = operation != XOR && shorter->negative == (operation == OR);
    size_t common = shorter->size, size = decided ? common : longer->size;
    PyObject *result = allocate(type, size);
    if (!result) return NULL;
    word *restrict r = words_of(result), sign = -(word)shorter->negative;
    const word *x = longer->words, *y = shorter->words;
    PyThreadState *saved = begin_linear_pass(size);
    for (size_t i = 0; i < common; i++) r[i] = apply(operation, x[i], y[i]);
    for (size_t i = common; i < size; i++) r[i] = apply(operation, x[i], sign);
    end_linear_pass(saved);
    return finish(result);
}

#define DEFINE_BITWISE(name, operation)                                                \
    static PyObject *name##_views(PyTypeObject *type, const View *a, const View *b) {  \
        return combine(type, a, b, operation);                                         \
    }                                                                                  \
    PyObject *bigint_##name(PyObject *a, PyObject *b) {                                \
        signed_word x, y;                                                              \
        if (read_small(a, &x) && read_small(b, &y))                                    \
            return from_small(result_type(a, b), (signed_word)apply(operation, x, y)); \
        if (!is_integer(a) || !is_integer(b)) Py_RETURN_NOTIMPLEMENTED;                \
        return limited(with_views(view_signed, name##_views, a, b));                   \
    }

DEFINE_BITWISE(and, AND)
DEFINE_BITWISE(or, OR)
DEFINE_BITWISE(xor, XOR)

PyObject *bigint_invert(PyObject *x) {
    size_t size = size_of(x);
    PyObject *result = allocate(result_type(x, x), size);
    if (!result) return NULL;
    PyThreadState *saved = begin_linear_pass(size);
    for (size_t i = 0; i < size; i++) words_of(result)[i] = ~words_of(x)[i];
    end_linear_pass(saved);
    return limited(result);
}

PyObject *bigint_bit_length(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    return PyLong_FromSize_t(magnitude_bits(x));
}

size_t trailing_zeros(const word *words) {
    size_t i = 0;
    while (words[i] == 0) i++;
    return i * WORD_BITS + (size_t)__builtin_ctzll(words[i]);
}

/* Negation keeps the lowest one and the zeros below it, and flips every bit above. */
PyObject *bigint_bit_count(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    PyThreadState *saved = begin_linear_pass(size_of(x));
    size_t ones = bi_active.words->count_ones(words_of(x), size_of(x));
    if (is_negative(x)) ones = size_of(x) * WORD_BITS - ones - trailing_zeros(words_of(x)) + 1;
    end_linear_pass(saved);
    return PyLong_FromSize_t(ones);
}

static PyObject *count_trailing_zeros(PyObject *Py_UNUSED(module), PyObject *x) {
    if (!is_bigint(x) || is_zero(x))
        return PyErr_Format(PyExc_TypeError, "expected a BigInt other than 0");
    return PyLong_FromSize_t(trailing_zeros(words_of(x)));
}

static PyObject *low_bits(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *x;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "O!O&", &BigInt_Type, &x, parse_clamped_size, &count))
        return NULL;
    if (!is_negative(x) && count >= magnitude_bits(x)) return bigint_positive(x);
    if (!within_limit(is_negative(x) && count > magnitude_bits(x) ? count : 0)) return NULL;
    size_t size = count / WORD_BITS + 1, copied = min_size(size, size_of(x));
    PyObject *result = allocate(result_type(x, x), size);
    if (!result) return NULL;
    PyThreadState *saved = begin_linear_pass(size);
    bi_copy(words_of(result), words_of(x), copied);
    memset(words_of(result) + copied, 0xFF, (size - copied) * sizeof(word));
    end_linear_pass(saved);
    words_of(result)[size - 1] &= ((word)1 << count % WORD_BITS) - 1;
    return finish(result);
}

static PyObject *test_bit(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *x;
    size_t index;
    if (!PyArg_ParseTuple(arguments, "O!O&", &BigInt_Type, &x, parse_clamped_size, &index))
        return NULL;
    if (index / WORD_BITS >= size_of(x)) return PyBool_FromLong(is_negative(x));
    return PyBool_FromLong(words_of(x)[index / WORD_BITS] >> index % WORD_BITS & 1);
}

PyMethodDef bit_functions[] = {
    {"trailing_zeros", count_trailing_zeros, METH_O, NULL},
    {"low_bits", low_bits, METH_VARARGS, NULL},
    {"test_bit", test_bit, METH_VARARGS, NULL},
    {0},
};
