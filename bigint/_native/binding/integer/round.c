/* Rounding to decimal places, to nearest and with ties to even. */
#include <Python.h>

#include "binding/integer/slots.h"

static PyObject *round_to_zeros(PyObject *x, word zeros) {
    if (zeros > magnitude_bits(x) / 3) return from_small(0); /* then 10^zeros > 2|x| */
    OWNED *ten = from_small(10);
    OWNED *unit = ten ? power(ten, zeros) : NULL;
    OWNED *quotient = NULL;
    OWNED *down = NULL;
    if (!unit || !divide(&quotient, &down, x, unit, FLOOR)) return NULL;
    OWNED *up = subtract(unit, down);
    if (!up) return NULL;
    return compare(down, up) + is_odd(quotient) > 0 ? add(x, up) : subtract(x, down);
}

PyObject *bigint_round(PyObject *x, PyObject *const *arguments, Py_ssize_t count) {
    signed_word places = 0;
    if (!takes("__round__", count, 0, 1) ||
        (count == 1 && arguments[0] != Py_None && !read_clamped(arguments[0], &places)))
        return NULL;
    if (places >= 0) return bigint_positive(x);
    return result_steal(result_type(x, x), round_to_zeros(x, -(word)places));
}
