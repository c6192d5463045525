/* Converters for PyArg_ParseTuple's "O&". The private functions check their arguments too, so that
 * a slip in the Python layer is an exception and not a crash. */
#ifndef BIGINT_ARGUMENTS_H
#define BIGINT_ARGUMENTS_H

#include "binding/object.h"
#include "kernel/select.h"

/* Anything with __index__, as a size_t: negative values give 0, and huge ones PY_SSIZE_T_MAX. */
int parse_clamped_size(PyObject *x, void *size);

/* A BigInt that is not negative, as a bi_natural that lives as long as it does. */
int parse_natural(PyObject *x, void *natural);

/* The name of a kernel's algorithm, as a bi_algorithm. */
int parse_algorithm(PyObject *name, void *algorithm);

/* Anything with __index__, as exactly a BigInt. */
PyObject *index_to_bigint(PyObject *x);

#define METHOD(function) ((PyCFunction)(void (*)(void))(function))

#endif
