#ifndef BIGINT_NUMPY_OVERRIDES_H
#define BIGINT_NUMPY_OVERRIDES_H

#include <Python.h>

#include <stdbool.h>

/* Gives a type that is ready __array_ufunc__ and __array_function__. */
bool add_numpy_overrides(PyTypeObject *type);

#endif
