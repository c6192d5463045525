/* Number theory on BigInts, for the functions that are built from it. The rules of integer.h hold:
 * any size, any subtype, and no max_bits. Those that return bool return whether they succeeded. */
#ifndef BIGINT_FUNCTIONS_H
#define BIGINT_FUNCTIONS_H

#include <Python.h>

#include "binding/integer/integer.h"

/* gcd.c */
PyObject *gcd(PyObject *a, PyObject *b);

/* inverse.c. For modulus > 1. If there is no inverse, ValueError. */
PyObject *modular_inverse(PyObject *a, PyObject *modulus);

/* symbols.c */
bool kronecker(int *symbol, PyObject *a, PyObject *n);

/* remove.c. x without its factors, and their count. Requires x other than 0, and factor > 1. */
PyObject *remove_factor(size_t *count, PyObject *x, PyObject *factor);

/* square_root.c */
bool is_square(bool *answer, PyObject *x);

#endif
