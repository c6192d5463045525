/* Powers, plain and modular. */
#include "kernel/modular/power.h"
#include "binding/operations.h"
#include "kernel/mul/mul.h"

#include <math.h>

static bool is_unit(PyObject *x) {
    return size_of(x) == 1 && (words_of(x)[0] == 1 || words_of(x)[0] == WORD_MAX);
}

static PyObject *power_as_int_would(PyObject *base, PyObject *exponent, PyObject *modulus) {
    PyObject *b = as_real_int(base), *e = b ? as_real_int(exponent) : NULL;
    PyObject *m = e ? as_real_int(modulus) : NULL, *result = m ? PyNumber_Power(b, e, m) : NULL;
    Py_XDECREF(b), Py_XDECREF(e), Py_XDECREF(m);
    return result;
}

/* Within a relative 2^-45 of log2(x), which the callers allow for. */
static double binary_logarithm(bi_natural x) {
    size_t cut = bi_bit_length(x) - min_size(bi_bit_length(x), WORD_BITS);
    return log2((double)bi_bits_at(x, cut)) + (double)cut;
}

static size_t saturated(double bits) { return bits < 0x1p63 ? (size_t)bits : (size_t)1 << 63; }

static PyObject *raise_magnitude(PyTypeObject *type, bi_natural base, word exponent,
                                 bool negative) {
    size_t bits = saturated(binary_logarithm(base) * (double)exponent * (1 + 0x1p-40)) + 1;
    if (!product_fits_memory(bits)) return NULL;
    PyObject *result = allocate(type, words_for_bits(bits) + 3);
    if (!result) return NULL;
    Call call;
    size_t used;
    bi_status status = bi_pow(begin_call(&call), words_of(result), &used, bits, base, exponent);
    if (status == BI_OK) bi_zero(words_of(result) + used, size_of(result) - used);
    return end_with_magnitude(&call, status, result, negative);
}

/* Factors of two are taken out of the base, and come back as a shift. Requires |base| > 1. */
static PyObject *large_power(PyTypeObject *type, PyObject *base, word exponent) {
    size_t twos = trailing_zeros(words_of(base));
    PyObject *odd = shift_right(&BigInt_Type, base, twos), *result = NULL;
    View view;
    if (!odd || !view_magnitude(&view, odd)) return Py_XDECREF(odd), NULL;
    double least_bits = binary_logarithm(natural_in(&view)) * (double)exponent * (1 - 0x1p-40);
    if (within_limit(saturated(floor(least_bits) + (double)twos * (double)exponent) + 1))
        result = raise_magnitude(type, natural_in(&view), exponent, view.negative && exponent % 2);
    release_view(&view);
    Py_DECREF(odd);
    if (result && twos) Py_SETREF(result, shift_left(type, result, twos * exponent));
    return result;
}

static PyObject *plain_power(PyTypeObject *type, PyObject *base, PyObject *exponent) {
    if (is_zero(exponent)) return from_small(type, 1);
    if (is_zero(base)) return from_small(type, 0);
    if (is_unit(base))
        return from_small(type, is_negative(base) && words_of(exponent)[0] % 2 ? -1 : 1);
    return large_power(type, base, size_of(exponent) == 1 ? words_of(exponent)[0] : INT64_MAX);
}

/* Requires 0 <= base, 0 < exponent and 1 < modulus. */
static PyObject *natural_power_mod(PyObject *base, PyObject *exponent, PyObject *modulus) {
    Call call;
    bi_context *context = begin_call(&call);
    bi_power power = {NULL, natural_of(base), natural_of(exponent), natural_of(modulus)};
    if (power.modulus.size >= bi_threshold(context, BI_pow_barrett))
        return integer_from_hook(&BigInt_Type, CALL_HOOK(power_mod, 3, base, exponent, modulus));
    PyObject *result = allocate(&BigInt_Type, power.modulus.size + 1);
    if (!result) return NULL;
    power.result = words_of(result);
    return end_with_magnitude(&call, bi_power_mod(context, &power), result, false);
}

static PyObject *magnitude_of(PyObject *x) { return is_negative(x) ? negate(x) : Py_NewRef(x); }

/* Requires 1 < modulus. */
static PyObject *usable_base(PyObject *base, bool inverted, PyObject *modulus) {
    if (inverted) return integer_from_hook(&BigInt_Type, CALL_HOOK(invert, 2, base, modulus));
    if (is_negative(base) || size_of(base) > size_of(modulus))
        return floor_remainder(base, modulus);
    return Py_NewRef(base);
}

static PyObject *modular_power(PyTypeObject *type, PyObject *base, PyObject *exponent,
                               PyObject *modulus) {
    if (is_zero(modulus)) return PyErr_Format(PyExc_ValueError, "pow() 3rd argument cannot be 0");
    if (is_unit(modulus)) return from_small(type, 0);
    PyObject *m = magnitude_of(modulus), *e = m ? magnitude_of(exponent) : NULL;
    PyObject *b = e ? usable_base(base, is_negative(exponent), m) : NULL, *result = NULL;
    if (b) result = is_zero(e) ? from_small(type, 1) : natural_power_mod(b, e, m);
    if (result && is_negative(modulus) && !is_zero(result)) Py_SETREF(result, subtract(result, m));
    Py_XDECREF(b), Py_XDECREF(e), Py_XDECREF(m);
    return converted(type, result);
}

static PyObject *as_bigint(PyObject *x) {
    return PyLong_Check(x) ? convert(&BigInt_Type, x) : Py_NewRef(x);
}

static bool small_power(PyObject *base, PyObject *exponent, signed_word *power) {
    signed_word x, n;
    if (!read_small(base, &x) || !read_small(exponent, &n) || n < 0) return false;
    for (*power = 1; n > 0; n /= 2)
        if ((n % 2 && __builtin_mul_overflow(*power, x, power)) ||
            (n > 1 && __builtin_mul_overflow(x, x, &x)))
            return false;
    return true;
}

PyObject *bigint_power(PyObject *base, PyObject *exponent, PyObject *modulus) {
    bool plain = modulus == Py_None;
    signed_word small;
    if (plain && small_power(base, exponent, &small))
        return from_small(result_type(base, exponent), small);
    if (!is_integer(base) || !is_integer(exponent) || !(plain || is_integer(modulus))) {
        if (needs_real_int(base) || needs_real_int(exponent) || needs_real_int(modulus))
            return power_as_int_would(base, exponent, modulus);
        Py_RETURN_NOTIMPLEMENTED;
    }
    PyTypeObject *type = !plain && is_closed(modulus) ? closed_type : result_type(base, exponent);
    PyObject *b = as_bigint(base), *e = b ? as_bigint(exponent) : NULL;
    PyObject *m = e ? as_bigint(modulus) : NULL, *result = NULL;
    if (m && plain && is_negative(e)) result = power_as_int_would(base, exponent, modulus);
    else if (m) result = limited(plain ? plain_power(type, b, e) : modular_power(type, b, e, m));
    Py_XDECREF(b), Py_XDECREF(e), Py_XDECREF(m);
    return result;
}

/* The results are allocated first, and hold magnitudes once the kernel is done. */
static bool prepare_batch(PyObject *jobs, PyObject *results, bi_power *powers) {
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(jobs); i++) {
        bi_power *power = &powers[i];
        if (!PyArg_ParseTuple(PyTuple_GET_ITEM(jobs, i), "O&O&O&", parse_natural, &power->base,
                              parse_natural, &power->exponent, parse_natural, &power->modulus))
            return false;
        if (power->exponent.size == 0 || bi_bit_length(power->modulus) < 2)
            return PyErr_Format(PyExc_ValueError, "expected exponent > 0 and modulus > 1"), false;
        PyObject *result = allocate(&BigInt_Type, power->modulus.size + 1);
        if (!result) return false;
        PyTuple_SET_ITEM(results, i, result);
        power->result = words_of(result);
    }
    return true;
}

static PyObject *power_mod_many(PyObject *Py_UNUSED(module), PyObject *jobs) {
    if (!PyTuple_Check(jobs)) return PyErr_Format(PyExc_TypeError, "expected a tuple of triples");
    size_t count = (size_t)PyTuple_GET_SIZE(jobs);
    bi_power *powers = bi_allocate(count * sizeof *powers);
    PyObject *results = powers ? PyTuple_New((Py_ssize_t)count) : PyErr_NoMemory();
    if (results) PyObject_GC_UnTrack(results); /* no other thread may find it half made */
    Call call;
    bool done = results && prepare_batch(jobs, results, powers) &&
                end_call(&call, bi_power_mod_many(begin_call(&call), powers, count));
    for (size_t i = 0; done && i < count; i++) {
        PyTuple_SET_ITEM(results, i, finish_magnitude(PyTuple_GET_ITEM(results, i), false));
        done = PyTuple_GET_ITEM(results, i) != NULL;
    }
    bi_release(powers);
    if (!done) Py_CLEAR(results);
    return results;
}

PyMethodDef power_functions[] = {
    {"power_mod_many", power_mod_many, METH_O, NULL},
    {0},
};
