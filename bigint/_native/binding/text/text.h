/* Between integers and text. */
#ifndef BIGINT_TEXT_H
#define BIGINT_TEXT_H

#include <Python.h>

#include "binding/integer/slots.h"
#include "kernel/radix/radix.h"

/* parse.c. Base 0 reads a prefix. A text that is surely past max_bits is refused early. */
PyObject *parse_as_int(PyObject *text, unsigned base);
PyObject *parse_as_gmpy2(PyObject *text, PyObject *base); /* a base of NULL is 0 */

/* write.c */
PyObject *to_text(PyObject *x, unsigned base);
PyObject *to_text_as_gmpy2(PyObject *x, PyObject *base); /* a base of NULL is 10 */
PyObject *bigint_str(PyObject *x);
PyObject *bigint_repr(PyObject *x);
PyObject *bigint_format(PyObject *x, PyObject *specification);
METHOD_WITH_KEYWORDS(bigint_digits);
METHOD_WITH_KEYWORDS(mpz_digits);

#endif
