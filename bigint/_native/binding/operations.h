/* The slots, methods and private functions of the type, by the file that defines them. */
#ifndef BIGINT_OPERATIONS_H
#define BIGINT_OPERATIONS_H

#include "binding/arguments.h"
#include "binding/call.h"
#include "binding/hooks.h"

/* add.c. `negate` and `subtract` are for intermediate values, and so ignore max_bits. */
PyObject *bigint_add(PyObject *a, PyObject *b);
PyObject *bigint_subtract(PyObject *a, PyObject *b);
PyObject *bigint_negative(PyObject *x);
PyObject *bigint_positive(PyObject *x);
PyObject *bigint_absolute(PyObject *x);
PyObject *negate(PyObject *x);
PyObject *subtract(PyObject *a, PyObject *b);

/* bits.c */
PyObject *bigint_and(PyObject *a, PyObject *b);
PyObject *bigint_or(PyObject *a, PyObject *b);
PyObject *bigint_xor(PyObject *a, PyObject *b);
PyObject *bigint_invert(PyObject *x);
PyObject *bigint_bit_length(PyObject *x, PyObject *ignored);
PyObject *bigint_bit_count(PyObject *x, PyObject *ignored);
size_t trailing_zeros(const word *words); /* requires a value other than 0 */
extern PyMethodDef bit_functions[];

/* shift.c */
PyObject *bigint_lshift(PyObject *a, PyObject *count);
PyObject *bigint_rshift(PyObject *a, PyObject *count);
PyObject *shift_left(PyTypeObject *type, PyObject *x, size_t count);
PyObject *shift_right(PyTypeObject *type, PyObject *x, size_t count);

/* compare.c */
PyObject *bigint_richcompare(PyObject *a, PyObject *b, int operation);
Py_hash_t bigint_hash(PyObject *x);

/* multiply.c */
PyObject *bigint_multiply(PyObject *a, PyObject *b);
extern PyMethodDef multiply_functions[];

/* divide.c. `floor_remainder` ignores max_bits. */
PyObject *bigint_floor_divide(PyObject *a, PyObject *b);
PyObject *bigint_remainder(PyObject *a, PyObject *b);
PyObject *bigint_divmod(PyObject *a, PyObject *b);
PyObject *floor_remainder(PyObject *a, PyObject *b);
extern PyMethodDef divide_functions[];

/* power.c */
PyObject *bigint_power(PyObject *base, PyObject *exponent, PyObject *modulus);
extern PyMethodDef power_functions[];

/* foreign.c */
PyObject *bigint_float(PyObject *x);
PyObject *bigint_true_divide(PyObject *a, PyObject *b);
/* Whether x is of a standard type that does arithmetic with int but not with its stand-ins. */
bool needs_real_int(PyObject *x);
/* x as an int if it is a BigInt, and else itself. */
PyObject *as_real_int(PyObject *x);
/* For operands that are not both integers: the answer that int would give, or NotImplemented. */
PyObject *with_foreign(binaryfunc operation, PyObject *a, PyObject *b);
PyObject *compare_with_foreign(PyObject *a, PyObject *b, int operation);

/* parse.c */
PyObject *parse_text(PyObject *text, int base);
extern PyMethodDef parse_functions[];

/* text.c */
PyObject *bigint_str(PyObject *x);
PyObject *bigint_repr(PyObject *x);
PyObject *bigint_digits(PyObject *x, PyObject *arguments, PyObject *keywords);
extern PyMethodDef text_functions[];

/* bytes.c */
PyObject *bigint_to_bytes(PyObject *x, PyObject *arguments, PyObject *keywords);
PyObject *bigint_from_bytes(PyObject *type, PyObject *arguments, PyObject *keywords);
PyObject *bigint_limbs(PyObject *x, void *ignored);
extern PyTypeObject LimbBuffer_Type;
extern PyMethodDef bytes_functions[];

/* construct.c */
PyObject *bigint_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords);
PyObject *bigint_vectorcall(PyObject *type, PyObject *const *arguments, size_t count,
                            PyObject *names);

/* closed_type.c */
PyObject *close_type(PyObject *module, PyObject *type);

/* transform.c */
extern PyTypeObject Transform_Type;

/* number_theory.c */
extern PyMethodDef number_theory_functions[];

#endif
