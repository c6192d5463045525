#include "binding/arguments.h"

int parse_clamped_size(PyObject *x, void *size) {
    Py_ssize_t value = PyNumber_AsSsize_t(x, NULL);
    *(size_t *)size = value < 0 ? 0 : (size_t)value;
    return !(value == -1 && PyErr_Occurred());
}

int parse_natural(PyObject *x, void *natural) {
    if (!is_bigint(x) || is_negative(x)) {
        PyErr_SetString(PyExc_TypeError, "expected a BigInt that is not negative");
        return 0;
    }
    *(bi_natural *)natural = natural_of(x);
    return 1;
}

int parse_algorithm(PyObject *name, void *algorithm) {
    for (int id = 0; PyUnicode_Check(name) && id < BI_ALGORITHM_COUNT; id++)
        if (PyUnicode_CompareWithASCIIString(name, bi_algorithm_names[id]) == 0)
            return *(bi_algorithm *)algorithm = id, 1;
    PyErr_Format(PyExc_ValueError, "the kernel has no algorithm %R", name);
    return 0;
}

PyObject *index_to_bigint(PyObject *x) {
    return is_integer(x) ? convert(&BigInt_Type, x) : converted(&BigInt_Type, PyNumber_Index(x));
}
