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

/* The results are allocated first, and hold magnitudes once the kernel is done. */
static bool prepare_batch(PyObject *jobs, PyObject *residues, bi_power *powers) {
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(jobs); i++) {
        bi_power *power = &powers[i];
        if (!PyArg_ParseTuple(PyTuple_GET_ITEM(jobs, i), "O&O&O&", parse_natural, &power->base,
                              parse_natural, &power->exponent, parse_natural, &power->modulus))
            return false;
        if (power->exponent.size == 0 || bi_bit_length(power->modulus) < 2)
            return FAIL(PyExc_ValueError, "expected exponent > 0 and modulus > 1");
        PyObject *result = allocate(power->modulus.size + 1);
        if (!result) return false;
        PyTuple_SET_ITEM(residues, i, result);
        power->result = words_of(result);
    }
    return true;
}

static PyObject *power_mod_many(PyObject *Py_UNUSED(module), PyObject *jobs) {
    if (!PyTuple_Check(jobs)) return PyErr_Format(PyExc_TypeError, "expected a tuple of triples");
    size_t count = (size_t)PyTuple_GET_SIZE(jobs);
    bi_power *powers = bi_allocate(count * sizeof *powers);
    PyObject *residues = powers ? PyTuple_New((Py_ssize_t)count) : PyErr_NoMemory();
    if (residues) PyObject_GC_UnTrack(residues); /* no other thread may find it half made */
    Call call;
    bool done = residues && prepare_batch(jobs, residues, powers) &&
                end_call(&call, bi_power_mod_many(begin_call(&call), powers, count));
    for (size_t i = 0; done && i < count; i++) {
        PyTuple_SET_ITEM(residues, i, finish_magnitude_steal(false, PyTuple_GET_ITEM(residues, i)));
        done = PyTuple_GET_ITEM(residues, i) != NULL;
    }
    bi_release(powers);
    if (!done) Py_CLEAR(residues);
    return residues;
}

static bool start(PyObject *module) {
    return PyModule_AddIntConstant(module, "LANES", bi_active.ifma->lanes) == 0;
}

const Subject modular_subject = {
    .start = start,
    .internal = (PyMethodDef[]){{"power_mod_many", power_mod_many, METH_O, NULL}, {0}},
};
