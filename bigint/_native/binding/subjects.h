/* What a source file adds to the module. */
#ifndef BIGINT_SUBJECTS_H
#define BIGINT_SUBJECTS_H

#include <Python.h>

#include <stdbool.h>

/* Any field may be NULL. One C function may stand in both public tables: `type_for` tells it which
 * one was called. */
typedef struct {
    bool (*start)(PyObject *module); /* adds types and constants */
    PyMethodDef *bigint;             /* the functions of bigint */
    PyMethodDef *compat;             /* those of bigint.compat */
    PyMethodDef *internal;           /* those for the library's own Python; see _core.pyi */
} Subject;

/* In the order in which they start. */
// clang-format off
#define SUBJECTS(X) \
    X(settings) \
    X(call) \
    X(hooks) \
    X(type) \
    X(mpz) \
    X(mpq) \
    X(xmpz) \
    X(real_functions) \
    X(rational_functions) \
    X(binary) \
    X(multiply) \
    X(divide) \
    X(by_name) \
    X(parse) \
    X(text) \
    X(bytes) \
    X(pickle) \
    X(transform) \
    X(bit_functions) \
    X(fields) \
    X(division) \
    X(euclid) \
    X(gcd) \
    X(inverse) \
    X(symbols) \
    X(remove) \
    X(modular) \
    X(modulus) \
    X(power_batches) \
    X(primes) \
    X(roots) \
    X(logarithm) \
    X(combinatorics) \
    X(fibonacci) \
    X(mantissas) \
    X(random) \
    X(quadratic_sieve) \
    X(factor) \
    X(prime_iterator) \
    X(probable_primes)
// clang-format on

#define DECLARE_SUBJECT(name) extern const Subject name##_subject;
SUBJECTS(DECLARE_SUBJECT)
#undef DECLARE_SUBJECT

#endif
