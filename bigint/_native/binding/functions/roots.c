/* Roots, and tests for perfect powers. */
#include <Python.h>

#include "binding/functions/functions.h"
#include "binding/functions/methods.h"
#include "binding/subjects.h"

bool is_square(bool *answer, PyObject *x) {
    OWNED *result = ALGORITHM("is_square", x);
    *answer = result == Py_True;
    return result != NULL;
}

MPZ_METHOD(is_square) { return takes("is_square", count, 0, 0) ? HOOK("is_square", self) : NULL; }

MPZ_METHOD(is_power) { return takes("is_power", count, 0, 0) ? HOOK("is_power", self) : NULL; }

const Subject roots_subject = {0};
