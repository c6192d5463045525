/* How the type reaches the parts of it that are written in Python. bigint/_hooks.py fills the table
 * at import. Integers go to a hook as exact BigInts. */
#ifndef BIGINT_HOOKS_H
#define BIGINT_HOOKS_H

#include "binding/object.h"

// clang-format off
#define HOOKS(X)                                                                            \
    X(divide) X(true_divide) X(power_mod) X(invert) X(to_text) X(from_digits) X(format)     \
    X(round) X(reduce) X(limbs) X(from_limbs) X(to_sympy) X(to_gmpy2)
// clang-format on

typedef enum {
#define HOOK_ID(name) HOOK_##name,
    HOOKS(HOOK_ID) HOOK_COUNT
#undef HOOK_ID
} Hook;

/* The first `integers` arguments are ints or BigInts, and are converted. At most three in all. */
PyObject *call_hook(Hook, size_t integers, size_t count, PyObject *const *arguments);

#define CALL_HOOK(name, integers, ...)                                                         \
    call_hook(HOOK_##name, integers, sizeof((PyObject *[]){__VA_ARGS__}) / sizeof(PyObject *), \
              (PyObject *[]){__VA_ARGS__})

/* Checks that a hook gave an integer, and converts it. Steals x, and passes NULL on. */
PyObject *integer_from_hook(PyTypeObject *type, PyObject *x);

PyObject *install_hooks(PyObject *module, PyObject *table);

#endif
