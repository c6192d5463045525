/* What modular.c shares with the type Modulus. The rules of integer.h hold. */
#ifndef BIGINT_MODULAR_H
#define BIGINT_MODULAR_H

#include <Python.h>

#include "binding/functions/functions.h"
#include "kernel/modular/power.h"

/* What has been prepared for the magnitude of a modulus. */
typedef struct {
    bi_reducer reducer;
    PyObject *divider; /* from barrett.py, or NULL if the reducer is faster */
} Prepared;

/* As power_mod. `prepared` may be NULL. */
PyObject *prepared_power_mod(PyObject *base, PyObject *exponent, PyObject *modulus,
                             const Prepared *prepared);

/* A residue in [0, |modulus|), with the modulus's sign. */
INLINE PyObject *signed_residue_steal(PyObject *modulus, PyObject *residue) {
    if (UNLIKELY(is_negative(modulus)) && residue && !is_zero(residue))
        Py_SETREF(residue, add(residue, modulus));
    return residue;
}

#endif
