/* The type's tables, and the methods that are one line each. */
#include "binding/operations.h"

static int is_true(PyObject *x) { return !is_zero(x); }

static PyObject *itself(PyObject *x, PyObject *Py_UNUSED(ignored)) { return bigint_positive(x); }

static PyObject *always_true(PyObject *Py_UNUSED(x), PyObject *Py_UNUSED(ignored)) {
    Py_RETURN_TRUE;
}

static PyObject *as_integer_ratio(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    return Py_BuildValue("Ni", to_pylong(x), 1);
}

static PyObject *new_arguments(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    return Py_BuildValue("(N)", to_pylong(x));
}

static PyObject *round_to(PyObject *x, PyObject *arguments) {
    PyObject *places = Py_None;
    if (!PyArg_ParseTuple(arguments, "|O:__round__", &places)) return NULL;
    if (places == Py_None) return bigint_positive(x);
    return limited(integer_from_hook(result_type(x, x), CALL_HOOK(round, 1, x, places)));
}

static PyObject *format(PyObject *x, PyObject *specification) {
    if (!PyUnicode_Check(specification))
        return PyErr_Format(PyExc_TypeError, "__format__() argument must be str, not %s",
                            Py_TYPE(specification)->tp_name);
    return PyUnicode_GET_LENGTH(specification) ? CALL_HOOK(format, 1, x, specification)
                                               : PyObject_Str(x);
}

static PyObject *reduce(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    return CALL_HOOK(reduce, 0, x);
}

static PyObject *from_limbs(PyObject *type, PyObject *limbs) {
    return CALL_HOOK(from_limbs, 0, type, limbs);
}

static PyObject *to_sympy(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    return CALL_HOOK(to_sympy, 0, x);
}

static PyObject *to_gmpy2(PyObject *x, PyObject *Py_UNUSED(ignored)) {
    return CALL_HOOK(to_gmpy2, 0, x);
}

static PyObject *to_mpmath(PyObject *x, PyObject *Py_UNUSED(precision_and_rounding)) {
    return to_pylong(x);
}

static PyMethodDef methods[] = {
    {"bit_length", bigint_bit_length, METH_NOARGS,
     "bit_length($self, /)\n--\n\nThe number of bits in the absolute value."},
    {"bit_count", bigint_bit_count, METH_NOARGS,
     "bit_count($self, /)\n--\n\nThe number of ones in the absolute value."},
    {"digits", METHOD(bigint_digits), METH_VARARGS | METH_KEYWORDS,
     "digits($self, /, base=10)\n--\n\nThe text in a base from 2 to 36, with no prefix.\n\n"
     ">>> BigInt(-255).digits(16)\n'-ff'"},
    {"to_bytes", METHOD(bigint_to_bytes), METH_VARARGS | METH_KEYWORDS,
     "to_bytes($self, /, length=1, byteorder='big', *, signed=False)\n--\n\nAs ``int.to_bytes``."},
    {"from_bytes", METHOD(bigint_from_bytes), METH_VARARGS | METH_KEYWORDS | METH_CLASS,
     "from_bytes($type, /, bytes, byteorder='big', *, signed=False)\n--\n\nAs ``int.from_bytes``."},
    {"from_limbs", from_limbs, METH_O | METH_CLASS,
     "from_limbs($type, limbs, /)\n--\n\n"
     "The number with these 16-bit two's-complement limbs, low limb first.\n\n"
     ">>> BigInt.from_limbs([0, 0xFFFF])\nBigInt(-65536)"},
    {"as_integer_ratio", as_integer_ratio, METH_NOARGS,
     "as_integer_ratio($self, /)\n--\n\nThe pair ``(int(self), 1)``."},
    {"is_integer", always_true, METH_NOARGS, "is_integer($self, /)\n--\n\nAlways true."},
    {"conjugate", itself, METH_NOARGS, "conjugate($self, /)\n--\n\nThe number itself."},
    {"__trunc__", itself, METH_NOARGS, NULL},
    {"__floor__", itself, METH_NOARGS, NULL},
    {"__ceil__", itself, METH_NOARGS, NULL},
    {"__round__", round_to, METH_VARARGS, NULL},
    {"__format__", format, METH_O, NULL},
    {"__reduce__", reduce, METH_NOARGS, NULL},
    {"__getnewargs__", new_arguments, METH_NOARGS, NULL},
    {"_sympy_", to_sympy, METH_NOARGS, NULL},
    {"_mpmath_", to_mpmath, METH_VARARGS, NULL},
    {"__mpz__", to_gmpy2, METH_NOARGS, NULL},
    {0},
};

static PyObject *get_real(PyObject *x, void *Py_UNUSED(ignored)) { return bigint_positive(x); }

static PyObject *get_imag(PyObject *x, void *Py_UNUSED(ignored)) {
    return from_small(result_type(x, x), 0);
}

static PyObject *get_numerator(PyObject *x, void *Py_UNUSED(ignored)) { return to_pylong(x); }

static PyObject *get_denominator(PyObject *Py_UNUSED(x), void *Py_UNUSED(ignored)) {
    return PyLong_FromLong(1);
}

static PyGetSetDef attributes[] = {
    {"limbs", bigint_limbs, NULL,
     "A read-only NumPy view of the shortest two's-complement form, in 16-bit limbs, low limb "
     "first.\n\n>>> BigInt(0x8000).limbs.tolist()\n[32768, 0]",
     NULL},
    {"real", get_real, NULL, "The number itself.", NULL},
    {"imag", get_imag, NULL, "Zero.", NULL},
    {"numerator", get_numerator, NULL, "The number as a real ``int``.", NULL},
    {"denominator", get_denominator, NULL, "One, as a real ``int``.", NULL},
    {0},
};

static PyNumberMethods number_methods = {
    .nb_add = bigint_add,
    .nb_subtract = bigint_subtract,
    .nb_multiply = bigint_multiply,
    .nb_floor_divide = bigint_floor_divide,
    .nb_remainder = bigint_remainder,
    .nb_divmod = bigint_divmod,
    .nb_true_divide = bigint_true_divide,
    .nb_power = bigint_power,
    .nb_negative = bigint_negative,
    .nb_positive = bigint_positive,
    .nb_absolute = bigint_absolute,
    .nb_invert = bigint_invert,
    .nb_lshift = bigint_lshift,
    .nb_rshift = bigint_rshift,
    .nb_and = bigint_and,
    .nb_or = bigint_or,
    .nb_xor = bigint_xor,
    .nb_bool = is_true,
    .nb_int = to_pylong,
    .nb_index = to_pylong,
    .nb_float = bigint_float,
};

PyTypeObject BigInt_Type = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "bigint.BigInt",
    .tp_doc = "BigInt(value=0, /, base=10)\n--\n\n"
              "An integer of any size. It takes what ``int()`` takes, and behaves as ``int``.\n\n"
              ">>> BigInt('ff', 16) ** 10\nBigInt(1162523670191533212890625)",
    .tp_basicsize = sizeof(BigInt),
    .tp_itemsize = sizeof(word),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .tp_new = bigint_new,
    .tp_vectorcall = bigint_vectorcall,
    .tp_dealloc = bigint_dealloc,
    .tp_free = PyObject_Free,
    .tp_repr = bigint_repr,
    .tp_str = bigint_str,
    .tp_hash = bigint_hash,
    .tp_richcompare = bigint_richcompare,
    .tp_as_number = &number_methods,
    .tp_methods = methods,
    .tp_getset = attributes,
};
