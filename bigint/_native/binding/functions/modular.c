/* Modular powers. */
#include <Python.h>

#include "binding/functions/functions.h"
#include "binding/subjects.h"
#include "kernel/modular/power.h"

/* Requires 0 <= base, 0 < exponent and 1 < modulus. */
static PyObject *natural_power_mod(PyObject *base, PyObject *exponent, PyObject *modulus) {
    Call call;
    bi_context *context = begin_call(&call);
    bi_power job = {NULL, natural_of(base), natural_of(exponent), natural_of(modulus)};
    if (job.modulus.size >= bi_threshold(context, BI_pow_barrett))
        return integer_steal(ALGORITHM("power_mod", base, exponent, modulus));
    PyObject *result = allocate(job.modulus.size + 1);
    if (!result) return NULL;
    job.result = words_of(result);
    return end_with_magnitude_steal(&call, bi_power_mod(context, &job), false, result);
}

/* Requires 1 < modulus. */
static PyObject *usable_base(PyObject *base, bool inverted, PyObject *modulus) {
    if (inverted) return modular_inverse(base, modulus);
    if (is_negative(base) || size_of(base) > size_of(modulus))
        return floor_remainder(base, modulus);
    return Py_NewRef(base);
}

PyObject *power_mod(PyObject *base, PyObject *exponent, PyObject *modulus) {
    if (is_zero(modulus)) return PyErr_Format(PyExc_ValueError, "pow() 3rd argument cannot be 0");
    if (is_unit(modulus)) return from_small(0);
    OWNED *m = absolute(modulus);
    OWNED *e = m ? absolute(exponent) : NULL;
    OWNED *b = e ? usable_base(base, is_negative(exponent), m) : NULL;
    if (!b) return NULL;
    OWNED *result = is_zero(e) ? from_small(1) : natural_power_mod(b, e, m);
    return result && is_negative(modulus) && !is_zero(result) ? subtract(result, m) : take(&result);
}

const Subject modular_subject = {0};
