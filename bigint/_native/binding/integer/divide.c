/* Division. The kernel divides magnitudes; Newton's method is a hook. */
#include <Python.h>

#include "binding/integer/slots.h"
#include "binding/subjects.h"
#include "kernel/div/div.h"

/* For a >= 0 and b > 0. `quotient` may be NULL. `named` is NULL to let the selector choose. */
static bool divide_magnitudes(PyObject **quotient, PyObject **remainder, PyObject *a, PyObject *b,
                              const bi_algorithm *named) {
    bi_natural x = natural_of(a), y = natural_of(b);
    if (x.size < y.size) {
        *remainder = Py_NewRef(a);
        return !quotient || replace_steal(quotient, from_small(0));
    }
    Call call;
    bi_context *context = begin_call(&call);
    bi_algorithm algorithm = named ? *named : bi_select_div(context->settings, x.size, y.size);
    if (algorithm == BI_NEWTON) {
        PyObject *pair[2];
        if (!integers_steal(pair, 2, ALGORITHM("newton_divmod", a, b))) return false;
        if (quotient) *quotient = take(&pair[0]);
        Py_XDECREF(pair[0]);
        *remainder = pair[1];
        return true;
    }
    OWNED *r = allocate(y.size + 1);
    OWNED *q = r && quotient ? allocate(x.size - y.size + 2) : NULL;
    if (!r || (quotient && !q) ||
        !end_call(&call,
                  bi_div_with(context, algorithm, q ? words_of(q) : NULL, words_of(r), x, y)))
        return false;
    return replace_steal(remainder, finish_magnitude_steal(false, take(&r))) &&
           (!quotient || replace_steal(quotient, finish_magnitude_steal(false, take(&q))));
}

/* Dividing the magnitudes rounds toward zero. To round away from it, the quotient goes one further,
 * and the remainder becomes what was missing to the divisor, with the other sign. */
static bool divide_by(const bi_algorithm *named, PyObject **quotient, PyObject **remainder,
                      PyObject *a, PyObject *b, Rounding rounding) {
    if (is_zero(b))
        return FAIL(PyExc_ZeroDivisionError,
                    quotient ? "integer division or modulo by zero" : "integer modulo by zero");
    OWNED *dividend = absolute(a);
    OWNED *divisor = dividend ? absolute(b) : NULL;
    OWNED *q = NULL;
    OWNED *r = NULL;
    if (!divisor || !divide_magnitudes(quotient ? &q : NULL, &r, dividend, divisor, named))
        return false;
    bool negative = is_negative(a) != is_negative(b);
    bool away = rounding == (negative ? FLOOR : CEILING) && !is_zero(r);
    if (quotient && (away || negative) &&
        !replace_steal(&q, !away      ? negate(q)
                           : negative ? complement(q)
                                      : add_small(q, 1)))
        return false;
    if (remainder && away && !replace_steal(&r, subtract(r, divisor))) return false;
    if (remainder && is_negative(a) && !replace_steal(&r, negate(r))) return false;
    if (quotient) *quotient = take(&q);
    if (remainder) *remainder = take(&r);
    return true;
}

bool divide(PyObject **quotient, PyObject **remainder, PyObject *a, PyObject *b,
            Rounding rounding) {
    return divide_by(NULL, quotient, remainder, a, b, rounding);
}

PyObject *floor_quotient(PyObject *a, PyObject *b) {
    PyObject *quotient;
    return divide(&quotient, NULL, a, b, FLOOR) ? quotient : NULL;
}

PyObject *floor_remainder(PyObject *a, PyObject *b) {
    PyObject *remainder;
    return divide(NULL, &remainder, a, b, FLOOR) ? remainder : NULL;
}

PyObject *exact_quotient(PyObject *a, PyObject *b) { return floor_quotient(a, b); }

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
    if (divide_small(a, b, &q, &r)) return small_result(result_type(a, b), q);
    return operate(floor_quotient, PyNumber_FloorDivide, a, b);
}

PyObject *bigint_remainder(PyObject *a, PyObject *b) {
    signed_word q, r;
    if (divide_small(a, b, &q, &r)) return small_result(result_type(a, b), r);
    return operate(floor_remainder, PyNumber_Remainder, a, b);
}

PyObject *bigint_divmod(PyObject *a, PyObject *b) {
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_Divmod, a, b);
    INTEGERS x = {0};
    PyObject *q, *r;
    if (!read_integers(&x, "divmod", OBJECTS(a, b), 2) || !divide(&q, &r, x.at[0], x.at[1], FLOOR))
        return NULL;
    return RESULTS(result_type(a, b), &q, &r);
}

static PyObject *divide_with(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b, *q, *r;
    bi_algorithm algorithm;
    if (!PyArg_ParseTuple(arguments, "O!O!O&", &BigInt_Type, &a, &BigInt_Type, &b, parse_algorithm,
                          &algorithm) ||
        !divide_by(&algorithm, &q, &r, a, b, FLOOR))
        return NULL;
    return RESULTS(&BigInt_Type, &q, &r);
}

static PyObject *explain_division(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    if (!PyArg_ParseTuple(arguments, "O!O!", &BigInt_Type, &a, &BigInt_Type, &b)) return NULL;
    bi_settings storage;
    bi_algorithm algorithm =
        bi_select_div(settings_in_force(&storage), words_for_bits(magnitude_bits(a)),
                      words_for_bits(magnitude_bits(b)));
    return PyUnicode_FromString(bi_algorithm_names[algorithm]);
}

const Subject divide_subject = {
    .internal =
        (PyMethodDef[]){
            {"divide", divide_with, METH_VARARGS, NULL},
            {"explain_division", explain_division, METH_VARARGS, NULL},
            {0},
        },
};
