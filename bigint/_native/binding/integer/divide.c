/* Division. The kernel divides magnitudes; Newton's method is a hook. */
#include <Python.h>

#include "binding/integer/slots.h"
#include "binding/subjects.h"
#include "kernel/div/div.h"

/* What a caller asks for. Each that is not NULL gets a new reference. */
typedef struct {
    PyObject **quotient, **remainder;
    bool exact;                /* the caller promises that there is no remainder */
    const bi_algorithm *named; /* NULL lets the selector choose */
} Request;

/* So many words by one take a few microseconds, and need no poll. */
#define UNPOLLED_WORDS 1024

static bool divide_by_newton(Request wanted, PyObject *a, PyObject *b) {
    PyObject *pair[2];
    if (!integers_steal(pair, 2, ALGORITHM("newton_divmod", a, b))) return false;
    if (wanted.quotient) *wanted.quotient = take(&pair[0]);
    if (wanted.remainder) *wanted.remainder = take(&pair[1]);
    Py_XDECREF(pair[0]);
    Py_XDECREF(pair[1]);
    return true;
}

static NOINLINE bool divide_in_kernel(Request wanted, word *q, word *r, bi_natural a,
                                      bi_natural d) {
    Call call;
    bi_context *context = begin_call(&call);
    return end_call(&call, wanted.named   ? bi_div_with(context, *wanted.named, q, r, a, d)
                           : wanted.exact ? bi_div_exact(context, q, a, d)
                                          : bi_div(context, q, r, a, d));
}

static bi_algorithm algorithm_for(size_t a_size, size_t d_size) {
    if (d_size == 1 || bi_is_short_division(a_size, d_size)) return BI_SCHOOLBOOK;
    bi_settings storage;
    return bi_select_div(settings_in_force(&storage), a_size, d_size);
}

/* For a >= 0 and b > 0. On failure, the caller releases what was set. */
INLINE bool divide_naturals(Request wanted, PyObject *a, PyObject *b) {
    bi_natural x = natural_of(a), d = natural_of(b);
    if (x.size < d.size || (x.size == d.size && x.words[x.size - 1] < d.words[d.size - 1])) {
        if (wanted.remainder) *wanted.remainder = Py_NewRef(a);
        return !wanted.quotient || replace_steal(wanted.quotient, from_small(0));
    }
    if ((wanted.named ? *wanted.named : algorithm_for(x.size, d.size)) == BI_NEWTON)
        return divide_by_newton(wanted, a, b);
    if ((wanted.quotient && !replace_steal(wanted.quotient, allocate(x.size - d.size + 2))) ||
        (wanted.remainder && !replace_steal(wanted.remainder, allocate(d.size + 1))))
        return false;
    word *q = wanted.quotient ? words_of(*wanted.quotient) : NULL;
    word *r = wanted.remainder ? words_of(*wanted.remainder) : NULL;
    if (d.size == 1 && x.size <= UNPOLLED_WORDS) {
        word rest = bi_active.words->divide_by_word(q, x.words, x.size, 0, d.words[0]);
        if (r) r[0] = rest;
    } else if (!wanted.named && !wanted.exact && bi_is_short_division(x.size, d.size)) {
        bi_active.words->divide_short(q, r, x.words, x.size, d.words, d.size);
    } else if (!divide_in_kernel(wanted, q, r, x, d)) {
        return false;
    }
    return (!q ||
            replace_steal(wanted.quotient, finish_magnitude_steal(false, take(wanted.quotient)))) &&
           (!r ||
            replace_steal(wanted.remainder, finish_magnitude_steal(false, take(wanted.remainder))));
}

/* Rounding the magnitudes' quotient up is rounding (|a| - 1) / |b| down, and adding 1; the
 * remainder is then 1 - |b| more than that division's. So no remainder is needed to find a
 * quotient. */
static NOINLINE bool divide_signed(Request wanted, PyObject *a, PyObject *b, Rounding rounding) {
    PyObject **q = wanted.quotient, **r = wanted.remainder;
    if (is_zero(b))
        return FAIL(PyExc_ZeroDivisionError, PY_VERSION_HEX >= 0x030E0000 ? "division by zero"
                                             : q ? "integer division or modulo by zero"
                                                 : "integer modulo by zero");
    bool negative = is_negative(a) != is_negative(b);
    bool up = rounding == (negative ? FLOOR : CEILING) && !is_zero(a);
    OWNED *dividend = !up ? absolute(a) : is_negative(a) ? complement(a) : add_small(a, -1);
    OWNED *divisor = dividend ? absolute(b) : NULL;
    if (!divisor || !divide_naturals(wanted, dividend, divisor)) return false;
    if (q && (up || negative) &&
        !replace_steal(q, !up        ? negate(*q)
                          : negative ? complement(*q)
                                     : add_small(*q, 1)))
        return false;
    if (!r) return true;
    if (!up) return replace_steal(r, signed_steal(is_negative(a), take(r)));
    /* |b| - 1 - r = |b| + ~r is the remainder's magnitude, and its sign is not that of a. */
    return replace_steal(r, complement(*r)) &&
           replace_steal(r, signed_steal(!is_negative(a), add(divisor, *r)));
}

/* A dividend that is shorter than the divisor needs no pass over it, unless the quotient is not 0.
 */
INLINE bool divide_as(Request wanted, PyObject *a, PyObject *b, Rounding rounding) {
    PyObject *q = NULL, *r = NULL;
    Request own = wanted;
    own.quotient = wanted.quotient ? &q : NULL;
    own.remainder = wanted.remainder ? &r : NULL;
    bool done;
    if (LIKELY(!is_negative(a) && is_positive(b) && rounding != CEILING)) {
        done = divide_naturals(own, a, b);
    } else if (value_bits(a) + 1 < value_bits(b)) {
        bool negative = is_negative(a) != is_negative(b);
        int step = is_zero(a) || rounding != (negative ? FLOOR : CEILING) ? 0 : negative ? -1 : 1;
        done = (!own.quotient || replace_steal(&q, from_small(step))) &&
               (!own.remainder || replace_steal(&r, step == 0  ? Py_NewRef(a)
                                                    : negative ? add(a, b)
                                                               : subtract(a, b)));
    } else {
        done = divide_signed(own, a, b, rounding);
    }
    if (UNLIKELY(!done)) {
        Py_XDECREF(q);
        Py_XDECREF(r);
        return false;
    }
    if (wanted.quotient) *wanted.quotient = q;
    if (wanted.remainder) *wanted.remainder = r;
    return true;
}

/* Requires a divisor other than 0, and other than -1, which can overflow. */
INLINE signed_word divide_words(signed_word *remainder, signed_word x, signed_word y,
                                Rounding rounding) {
    bool negative = (x ^ y) < 0, away = x % y != 0 && rounding == (negative ? FLOOR : CEILING);
    *remainder = x % y + (!away ? 0 : negative ? y : (signed_word) - (word)y);
    return x / y + (!away ? 0 : negative ? -1 : 1);
}

INLINE bool are_words(PyObject *a, PyObject *b, signed_word *x, signed_word *y) {
    return read_small(a, x) && read_small(b, y) && *y != 0 && *y != -1;
}

bool divide(PyObject **quotient, PyObject **remainder, PyObject *a, PyObject *b,
            Rounding rounding) {
    signed_word x, y, rest;
    if (!are_words(a, b, &x, &y))
        return divide_as((Request){.quotient = quotient, remainder}, a, b, rounding);
    signed_word whole = divide_words(&rest, x, y, rounding);
    OWNED *q = quotient ? from_small(whole) : NULL;
    if (quotient && !q) return false;
    if (remainder) {
        *remainder = from_small(rest);
        if (!*remainder) return false;
    }
    if (quotient) *quotient = take(&q);
    return true;
}

NOINLINE PyObject *floor_quotient(PyObject *a, PyObject *b) {
    PyObject *quotient;
    return divide_as((Request){.quotient = &quotient}, a, b, FLOOR) ? quotient : NULL;
}

/* A difference of two residues only needs the modulus added. */
NOINLINE PyObject *floor_remainder(PyObject *a, PyObject *b) {
    if (is_negative(a) && is_positive(b) && value_bits(a) <= value_bits(b)) {
        OWNED *sum = add(a, b);
        return sum && is_negative(sum) ? add(sum, b) : take(&sum);
    }
    PyObject *remainder;
    return divide_as((Request){.remainder = &remainder}, a, b, FLOOR) ? remainder : NULL;
}

PyObject *exact_quotient(PyObject *a, PyObject *b) {
    signed_word x, y;
    if (are_words(a, b, &x, &y)) return from_small(x / y);
    if (equals_small(b, 1)) return Py_NewRef(a);
    PyObject *quotient;
    return divide_as((Request){.quotient = &quotient, .exact = true}, a, b, TOWARD_ZERO) ? quotient
                                                                                         : NULL;
}

PyObject *bigint_floor_divide(PyObject *a, PyObject *b) {
    signed_word x, y, rest;
    if (!are_words(a, b, &x, &y)) return operate(floor_quotient, PyNumber_FloorDivide, a, b);
    return small_result(result_type(a, b), divide_words(&rest, x, y, FLOOR));
}

PyObject *bigint_remainder(PyObject *a, PyObject *b) {
    signed_word x, y, rest;
    if (!are_words(a, b, &x, &y)) return operate(floor_remainder, PyNumber_Remainder, a, b);
    divide_words(&rest, x, y, FLOOR);
    return small_result(result_type(a, b), rest);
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
        !divide_as((Request){&q, &r, .named = &algorithm}, a, b, FLOOR))
        return NULL;
    return RESULTS(&BigInt_Type, &q, &r);
}

static PyObject *explain_division(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    if (!PyArg_ParseTuple(arguments, "O!O!", &BigInt_Type, &a, &BigInt_Type, &b)) return NULL;
    bi_algorithm algorithm =
        algorithm_for(words_for_bits(magnitude_bits(a)), words_for_bits(magnitude_bits(b)));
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
