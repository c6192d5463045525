/* BigInt(value, base), which takes what int() takes. */
#include "binding/operations.h"
#include "kernel/radix/radix.h"

/* int() asks for a number's own conversion before it reads anything as text. */
static bool is_text(PyObject *x) {
    PyNumberMethods *number = Py_TYPE(x)->tp_as_number;
    if (number && (number->nb_int || number->nb_index)) return false;
    return PyUnicode_Check(x) || PyObject_CheckBuffer(x);
}

static PyObject *from_value(PyTypeObject *type, PyObject *x) {
    if (PyLong_CheckExact(x) || (is_bigint(x) && Py_TYPE(x)->tp_as_number->nb_int == to_pylong))
        return convert(type, x);
    return converted(type, is_text(x) ? parse_text(x, 10) : PyNumber_Long(x));
}

static PyObject *from_text_in_base(PyTypeObject *type, PyObject *text, PyObject *base_object) {
    Py_ssize_t base = PyNumber_AsSsize_t(base_object, NULL);
    if (base == -1 && PyErr_Occurred()) return NULL;
    if (base != 0 && (base < 2 || base > BI_MAX_BASE))
        return PyErr_Format(PyExc_ValueError, "int() base must be >= 2 and <= 36, or 0");
    if (!PyUnicode_Check(text) && !PyBytes_Check(text) && !PyByteArray_Check(text))
        return PyErr_Format(PyExc_TypeError, "int() can't convert non-string with explicit base");
    return converted(type, parse_text(text, (int)base));
}

static PyObject *construct(PyTypeObject *type, PyObject *value, PyObject *base) {
    if (value)
        return limited(base ? from_text_in_base(type, value, base) : from_value(type, value));
    return base ? PyErr_Format(PyExc_TypeError, "int() missing string argument")
                : from_small(type, 0);
}

PyObject *bigint_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    PyObject *value = NULL, *base = NULL;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "|OO:BigInt",
                                     (char *[]){"", "base", NULL}, &value, &base))
        return NULL;
    return construct(type, value, base);
}

/* The quick way in, which subclasses do not inherit. */
PyObject *bigint_vectorcall(PyObject *type, PyObject *const *arguments, size_t flagged_count,
                            PyObject *names) {
    Py_ssize_t positional = PyVectorcall_NARGS(flagged_count),
               named = names ? PyTuple_GET_SIZE(names) : 0;
    if (positional + named > 2)
        return PyErr_Format(PyExc_TypeError, "BigInt() takes at most 2 arguments (%zd given)",
                            positional + named);
    for (Py_ssize_t i = 0; i < named; i++)
        if (PyUnicode_CompareWithASCIIString(PyTuple_GET_ITEM(names, i), "base") != 0)
            return PyErr_Format(PyExc_TypeError, "%R is an invalid keyword argument for BigInt()",
                                PyTuple_GET_ITEM(names, i));
    PyObject *base = named || positional == 2 ? arguments[positional + named - 1] : NULL;
    return construct((PyTypeObject *)type, positional ? arguments[0] : NULL, base);
}
