/* Arithmetic with other kinds of number. The surest way to agree with int is to ask it. */
#include "binding/operations.h"
#include "kernel/platform/rounding.h"

#include <float.h>

/* No float is this long, and int divides anything shorter at once. */
#define FLOAT_RANGE_WORDS 20

/* Going by name spares importing their modules. */
bool needs_real_int(PyObject *x) {
    static const char *const names[] = {"Fraction", "decimal.Decimal", "datetime.timedelta"};
    if (PyFloat_Check(x) || PyComplex_Check(x)) return true;
    for (PyTypeObject *type = Py_TYPE(x); type; type = type->tp_base)
        for (size_t i = 0; i < Py_ARRAY_LENGTH(names); i++)
            if (strcmp(type->tp_name, names[i]) == 0) return true;
    return false;
}

PyObject *as_real_int(PyObject *x) { return is_bigint(x) ? to_pylong(x) : Py_NewRef(x); }

static PyObject *as_int_would(binaryfunc operation, PyObject *a, PyObject *b) {
    PyObject *x = as_real_int(a), *y = x ? as_real_int(b) : NULL;
    PyObject *result = y ? operation(x, y) : NULL;
    Py_XDECREF(x), Py_XDECREF(y);
    return result;
}

PyObject *with_foreign(binaryfunc operation, PyObject *a, PyObject *b) {
    if (!needs_real_int(is_bigint(a) ? b : a)) Py_RETURN_NOTIMPLEMENTED;
    return as_int_would(operation, a, b);
}

/* Against a float, the top words of a longer number compare as the whole would. */
PyObject *compare_with_foreign(PyObject *a, PyObject *b, int operation) {
    if (!needs_real_int(b)) Py_RETURN_NOTIMPLEMENTED;
    size_t dropped = PyFloat_Check(b) ? size_of(a) - min_size(size_of(a), FLOAT_RANGE_WORDS) : 0;
    PyObject *x = dropped ? shift_right(&BigInt_Type, a, dropped * WORD_BITS) : Py_NewRef(a);
    if (x) Py_SETREF(x, to_pylong(x));
    if (x) Py_SETREF(x, PyObject_RichCompare(x, b, operation));
    return x;
}

PyObject *bigint_float(PyObject *x) {
    if (magnitude_bits(x) <= DBL_MANT_DIG)
        return PyFloat_FromDouble((double)(signed_word)words_of(x)[0]);
    if (size_of(x) > FLOAT_RANGE_WORDS)
        return PyErr_Format(PyExc_OverflowError, "int too large to convert to float");
    PyObject *result = to_pylong(x);
    if (result) Py_SETREF(result, PyNumber_Float(result));
    return result;
}

static bool is_short(PyObject *x) {
    return (PyLong_Check(x) ? pylong_words(x) : size_of(x)) <= FLOAT_RANGE_WORDS;
}

/* int divides short operands in floating point, so the rounding mode would matter. The method is
 * taken from int itself, so that no subclass's code runs under the changed mode. */
static PyObject *divide_to_nearest(PyObject *a, PyObject *b) {
    bi_rounding rounding = bi_round_to_nearest();
    PyObject *result = PyLong_Type.tp_as_number->nb_true_divide(a, b);
    bi_restore_rounding(rounding);
    return result;
}

PyObject *bigint_true_divide(PyObject *a, PyObject *b) {
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_TrueDivide, a, b);
    if (is_short(a) && is_short(b)) return as_int_would(divide_to_nearest, a, b);
    return CALL_HOOK(true_divide, 2, a, b);
}
