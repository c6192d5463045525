/* Many modular powers at once. */
#include <Python.h>

#include "binding/functions/functions.h"
#include "binding/subjects.h"
#include "kernel/modular/batch.h"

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

const Subject power_batches_subject = {
    .start = start,
    .internal = (PyMethodDef[]){{"power_mod_many", power_mod_many, METH_O, NULL}, {0}},
};
