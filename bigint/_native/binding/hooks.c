#include "binding/hooks.h"

static const char *const names[HOOK_COUNT] = {
#define HOOK_NAME(name) #name,
    HOOKS(HOOK_NAME)
#undef HOOK_NAME
};

static PyObject *hooks[HOOK_COUNT];

PyObject *install_hooks(PyObject *Py_UNUSED(module), PyObject *table) {
    for (int id = 0; id < HOOK_COUNT; id++) {
        PyObject *function = PyMapping_GetItemString(table, names[id]);
        if (!function) return NULL;
        Py_XSETREF(hooks[id], function);
    }
    Py_RETURN_NONE;
}

PyObject *call_hook(Hook id, size_t integers, size_t count, PyObject *const *arguments) {
    if (!hooks[id]) return PyErr_Format(PyExc_ImportError, "bigint is not fully imported");
    PyObject *owned[3] = {0}, *result = NULL;
    size_t ready = 0;
    for (; ready < count; ready++) {
        PyObject *x = arguments[ready];
        if (!(owned[ready] = ready < integers ? convert(&BigInt_Type, x) : Py_NewRef(x))) break;
    }
    PyObject *hook = Py_NewRef(hooks[id]); /* it may replace itself in the table */
    if (ready == count) result = PyObject_Vectorcall(hook, owned, count, NULL);
    Py_DECREF(hook);
    while (ready > 0) Py_DECREF(owned[--ready]);
    return result;
}

PyObject *integer_from_hook(PyTypeObject *type, PyObject *x) {
    if (!x || is_integer(x)) return converted(type, x);
    Py_DECREF(x);
    return PyErr_Format(PyExc_SystemError, "a hook of bigint did not return an integer");
}
