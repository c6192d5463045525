/* The module bigint._core. _core.pyi documents its functions. */
#include "binding/operations.h"
#include "kernel/arch/ifma.h"
#include "kernel/gcd/lehmer.h"

#include <signal.h>

static PyObject *index_function(PyObject *Py_UNUSED(module), PyObject *x) {
    return index_to_bigint(x);
}

static bool is_subclass(PyObject *type) {
    if (PyType_Check(type) && PyType_IsSubtype((PyTypeObject *)type, &BigInt_Type)) return true;
    PyErr_Format(PyExc_TypeError, "%R is not BigInt or a subclass of it", type);
    return false;
}

static PyObject *convert_function(PyObject *Py_UNUSED(module), PyObject *const *arguments,
                                  Py_ssize_t count) {
    if (count != 2) return PyErr_Format(PyExc_TypeError, "expected a type and an integer");
    if (!is_subclass(arguments[0])) return NULL;
    PyTypeObject *type = (PyTypeObject *)arguments[0];
    return is_integer(arguments[1]) ? convert(type, arguments[1])
                                    : converted(type, PyNumber_Index(arguments[1]));
}

/* A signal handler that used the library now would find its modules half loaded. */
static PyObject *import_uninterrupted(PyObject *Py_UNUSED(module), PyObject *name) {
    sigset_t all, saved;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &saved);
    PyObject *imported = PyErr_CheckSignals() == 0 ? PyImport_Import(name) : NULL;
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    return imported;
}

static PyObject *fail_allocation_after(PyObject *Py_UNUSED(module), PyObject *argument) {
    long long count = PyLong_AsLongLong(argument);
    if (count == -1 && PyErr_Occurred()) return NULL;
    return PyLong_FromLongLong(bi_fail_allocation_after(count));
}

static PyObject *blocks_in_use(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(ignored)) {
    return PyLong_FromLongLong(bi_blocks_in_use());
}

static PyObject *unlimited(PyObject *Py_UNUSED(module), PyObject *const *arguments,
                           Py_ssize_t count) {
    if (count < 1) return PyErr_Format(PyExc_TypeError, "expected a function");
    return PyObject_Vectorcall(arguments[0], arguments + 1, (size_t)count - 1, NULL);
}

static PyMethodDef functions[] = {
    {"unlimited", METHOD(unlimited), METH_FASTCALL, NULL},
    {"index", index_function, METH_O, NULL},
    {"convert", METHOD(convert_function), METH_FASTCALL, NULL},
    {"close_type", close_type, METH_O, NULL},
    {"import_uninterrupted", import_uninterrupted, METH_O, NULL},
    {"install_hooks", install_hooks, METH_O, NULL},
    {"fail_allocation_after", fail_allocation_after, METH_O, NULL},
    {"blocks_in_use", blocks_in_use, METH_NOARGS, NULL},
    {0},
};

static bool fill_module(PyObject *module) {
    PyMethodDef *const tables[] = {bit_functions,   multiply_functions,     divide_functions,
                                   power_functions, parse_functions,        text_functions,
                                   bytes_functions, number_theory_functions};
    for (size_t i = 0; i < Py_ARRAY_LENGTH(tables); i++)
        if (PyModule_AddFunctions(module, tables[i]) < 0) return false;
    return start_settings(module) == 0 && start_calls() == 0 &&
           PyType_Ready(&LimbBuffer_Type) == 0 && PyModule_AddType(module, &BigInt_Type) == 0 &&
           PyModule_AddType(module, &Transform_Type) == 0 &&
           PyModule_AddIntConstant(module, "LANES", bi_active.ifma->lanes) == 0 &&
           PyModule_AddIntConstant(module, "JACOBI_OVER_SECOND", BI_JACOBI_OVER_SECOND) == 0 &&
           PyModule_AddIntConstant(module, "JACOBI_NEGATIVE", BI_JACOBI_NEGATIVE) == 0;
}

PyMODINIT_FUNC PyInit__core(void) {
    static PyModuleDef definition = {
        PyModuleDef_HEAD_INIT,
        .m_name = "bigint._core",
        .m_size = -1,
        .m_methods = functions,
    };
    PyObject *module = PyModule_Create(&definition);
    if (module && !fill_module(module)) Py_CLEAR(module);
    return module;
}
