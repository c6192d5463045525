/* Floor division. The kernel divides magnitudes; Newton's method is a hook. */
#include "binding/operations.h"
#include "kernel/div/div.h"

typedef enum { QUOTIENT = 1, REMAINDER = 2, BOTH = 3 } Wanted;

typedef struct {
    PyObject *quotient, *remainder; /* NULL if not wanted */
} Division;

static bool fail(Division *d) {
    Py_CLEAR(d->quotient);
    Py_CLEAR(d->remainder);
    return false;
}

static bool is_complete(Division *d, Wanted wanted) {
    return ((d->quotient || !(wanted & QUOTIENT)) && (d->remainder || !(wanted & REMAINDER))) ||
           fail(d);
}

/* With unlike signs and a remainder, flooring takes the quotient one further from 0, and the
 * remainder's magnitude becomes what was missing to the divisor. */
static bi_status divide_magnitudes(bi_context *context, bi_algorithm algorithm, word *q,
                                   size_t q_size, word *r, const View *a, const View *b) {
    if (q) q[q_size - 1] = 0;
    if (a->size < b->size) bi_copy_padded(r, b->size, natural_in(a));
    else BI_TRY(bi_div_with(context, algorithm, q, r, natural_in(a), natural_in(b)));
    if (a->negative == b->negative || bi_trimmed(r, b->size).size == 0) return BI_OK;
    if (q) bi_add_word(q, q, q_size, 1);
    bi_sub_same(r, b->words, r, b->size);
    return BI_OK;
}

static bool divide_in_kernel(Division *d, Call *call, bi_algorithm algorithm, PyTypeObject *type,
                             const View *a, const View *b, Wanted wanted) {
    size_t q_size = a->size < b->size ? 1 : a->size - b->size + 2;
    if ((wanted & QUOTIENT) && !(d->quotient = allocate(type, q_size + 1))) return false;
    if (!(d->remainder = allocate(type, b->size + 1))) return fail(d);
    word *q = d->quotient ? words_of(d->quotient) : NULL;
    if (!end_call(call, divide_magnitudes(&call->context, algorithm, q, q_size,
                                          words_of(d->remainder), a, b)))
        return fail(d);
    if (q && !(d->quotient = finish_magnitude(d->quotient, a->negative != b->negative)))
        return fail(d);
    if (wanted & REMAINDER) d->remainder = finish_magnitude(d->remainder, b->negative);
    else Py_CLEAR(d->remainder);
    return is_complete(d, wanted);
}

static bool divide_by_hook(Division *d, PyObject *a, PyObject *b, Wanted wanted) {
    PyObject *pair = CALL_HOOK(divide, 2, a, b), *q, *r;
    if (!pair) return false;
    if (PyArg_ParseTuple(pair, "O!O!", &BigInt_Type, &q, &BigInt_Type, &r)) {
        if (wanted & QUOTIENT) d->quotient = convert(result_type(a, b), q);
        if (wanted & REMAINDER) d->remainder = convert(result_type(a, b), r);
    }
    Py_DECREF(pair);
    return is_complete(d, wanted);
}

/* `named` is NULL to let the selector choose. */
static bool divide(Division *d, PyObject *a, PyObject *b, Wanted wanted,
                   const bi_algorithm *named) {
    *d = (Division){0};
    View x, y;
    if (!view_magnitude(&x, a)) return false;
    if (!view_magnitude(&y, b)) return release_view(&x), false;
    Call call;
    bi_context *context = begin_call(&call);
    bi_algorithm algorithm = named ? *named : bi_select_div(context->settings, x.size, y.size);
    bool done = false;
    if (y.size == 0)
        PyErr_SetString(PyExc_ZeroDivisionError, wanted == REMAINDER
                                                     ? "integer modulo by zero"
                                                     : "integer division or modulo by zero");
    else if (algorithm != BI_NEWTON)
        done = divide_in_kernel(d, &call, algorithm, result_type(a, b), &x, &y, wanted);
    release_view(&x);
    release_view(&y);
    return y.size > 0 && algorithm == BI_NEWTON ? divide_by_hook(d, a, b, wanted) : done;
}

/* Leaves division by 0, and by -1, which can overflow, to the general path. */
INLINE bool divide_small(PyObject *a, PyObject *b, signed_word *quotient, signed_word *remainder) {
    signed_word x, y;
    if (!read_small(a, &x) || !read_small(b, &y) || y == 0 || y == -1) return false;
    bool floors = x % y != 0 && (x ^ y) < 0;
    *quotient = x / y - floors;
    *remainder = x % y + (floors ? y : 0);
    return true;
}

PyObject *bigint_floor_divide(PyObject *a, PyObject *b) {
    signed_word q, r;
    if (divide_small(a, b, &q, &r)) return from_small(result_type(a, b), q);
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_FloorDivide, a, b);
    Division d;
    return divide(&d, a, b, QUOTIENT, NULL) ? limited(d.quotient) : NULL;
}

PyObject *floor_remainder(PyObject *a, PyObject *b) {
    Division d;
    return divide(&d, a, b, REMAINDER, NULL) ? d.remainder : NULL;
}

PyObject *bigint_remainder(PyObject *a, PyObject *b) {
    signed_word q, r;
    if (divide_small(a, b, &q, &r)) return from_small(result_type(a, b), r);
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_Remainder, a, b);
    return limited(floor_remainder(a, b));
}

static PyObject *as_pair(Division *d) {
    PyObject *pair = NULL;
    if (is_complete(d, BOTH) && (d->quotient = limited(d->quotient)) &&
        (d->remainder = limited(d->remainder)))
        pair = PyTuple_Pack(2, d->quotient, d->remainder);
    Py_XDECREF(d->quotient);
    Py_XDECREF(d->remainder);
    return pair;
}

PyObject *bigint_divmod(PyObject *a, PyObject *b) {
    signed_word q, r;
    if (divide_small(a, b, &q, &r))
        return as_pair(
            &(Division){from_small(result_type(a, b), q), from_small(result_type(a, b), r)});
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_Divmod, a, b);
    Division d;
    return divide(&d, a, b, BOTH, NULL) ? as_pair(&d) : NULL;
}

static PyObject *divide_with(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    bi_algorithm algorithm;
    if (!PyArg_ParseTuple(arguments, "O!O!O&", &BigInt_Type, &a, &BigInt_Type, &b, parse_algorithm,
                          &algorithm))
        return NULL;
    Division d;
    return divide(&d, a, b, BOTH, &algorithm) ? as_pair(&d) : NULL;
}

static PyObject *explain_division(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    if (!PyArg_ParseTuple(arguments, "O!O!", &BigInt_Type, &a, &BigInt_Type, &b)) return NULL;
    bi_settings settings;
    read_settings(&settings);
    return PyUnicode_FromString(bi_algorithm_names[bi_select_div(
        &settings, words_for_bits(magnitude_bits(a)), words_for_bits(magnitude_bits(b)))]);
}

PyMethodDef divide_functions[] = {
    {"divide", divide_with, METH_VARARGS, NULL},
    {"explain_division", explain_division, METH_VARARGS, NULL},
    {0},
};
