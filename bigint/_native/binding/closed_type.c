/* The subtype that arithmetic preserves. It is written in Python, and gets the quick ways to be
 * made and freed that BigInt has. */
#include "binding/operations.h"

PyTypeObject *closed_type;

/* An instance of a heap type owns a reference to it, which an object in the free list keeps. */
static void closed_dealloc(PyObject *x) {
    PyTypeObject *type = Py_TYPE(x);
    PyObject_GC_UnTrack(x);
    if (type == closed_type && keep_for_reuse(&free_lists[true], x)) return;
    type->tp_free(x);
    Py_DECREF(type);
}

static PyObject *call_in_python(PyObject *type, PyObject *const *arguments, Py_ssize_t count,
                                PyObject *names) {
    PyObject *tuple = PyTuple_New(count), *keywords = tuple ? PyDict_New() : NULL;
    for (Py_ssize_t i = 0; tuple && i < count; i++)
        PyTuple_SET_ITEM(tuple, i, Py_NewRef(arguments[i]));
    for (Py_ssize_t i = 0; keywords && names && i < PyTuple_GET_SIZE(names); i++)
        if (PyDict_SetItem(keywords, PyTuple_GET_ITEM(names, i), arguments[count + i]) < 0)
            Py_CLEAR(keywords);
    PyObject *result = keywords ? PyType_Type.tp_call(type, tuple, keywords) : NULL;
    Py_XDECREF(tuple), Py_XDECREF(keywords);
    return result;
}

static PyObject *closed_vectorcall(PyObject *type, PyObject *const *arguments, size_t flagged_count,
                                   PyObject *names) {
    Py_ssize_t count = PyVectorcall_NARGS(flagged_count);
    if (count == 1 && !names &&
        (PyLong_CheckExact(arguments[0]) || Py_IS_TYPE(arguments[0], (PyTypeObject *)type)))
        return limited(convert((PyTypeObject *)type, arguments[0]));
    return call_in_python(type, arguments, count, names);
}

/* An earlier closed type is never freed, as a call in another thread may still be making one. */
PyObject *close_type(PyObject *Py_UNUSED(module), PyObject *argument) {
    PyTypeObject *type = (PyTypeObject *)argument;
    if (!PyType_Check(argument) || type->tp_base != &BigInt_Type || !PyType_IS_GC(type) ||
        type->tp_dictoffset != 0 || type->tp_basicsize != BigInt_Type.tp_basicsize)
        return PyErr_Format(PyExc_TypeError, "expected a subclass of BigInt with empty __slots__");
    closed_type = (PyTypeObject *)Py_NewRef(argument);
    free_lists[true].count = 0;
    type->tp_dealloc = closed_dealloc;
    type->tp_vectorcall = closed_vectorcall;
    return Py_NewRef(argument);
}
