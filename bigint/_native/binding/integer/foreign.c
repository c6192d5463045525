/* Operands of other types. With another kind of number, the surest way to agree with int is to ask
 * it. */
#include <Python.h>

#include "binding/integer/slots.h"
#include "binding/rational/rational.h"

/* No float is this long. */
#define FLOAT_RANGE_WORDS 20

static const struct {
    const char *full_name, *module, *name;
} foreign_types[FOREIGN_TYPE_COUNT] = {
    {"Fraction", "fractions", "Fraction"},
    {"decimal.Decimal", "decimal", "Decimal"},
    {"datetime.timedelta", "datetime", "timedelta"},
};

/* If an instance exists then its module is loaded, so nothing is imported. The type is remembered,
 * since at exit the modules go before the objects do. */
static bool is_standard(PyTypeObject *type, size_t which) {
    if (state.foreign_types[which] == (PyObject *)type) return true;
    if (strcmp(type->tp_name, foreign_types[which].full_name) != 0) return false;
    OWNED *module = PyMapping_GetItemString(PyImport_GetModuleDict(), foreign_types[which].module);
    OWNED *standard = module ? PyObject_GetAttrString(module, foreign_types[which].name) : NULL;
    if (!standard) PyErr_Clear();
    return standard == (PyObject *)type &&
           replace_steal(&state.foreign_types[which], take(&standard));
}

bool is_fraction(PyObject *x) {
    for (PyTypeObject *type = Py_TYPE(x); type != &PyBaseObject_Type; type = type->tp_base)
        if (is_standard(type, 0)) return true;
    return false;
}

bool needs_real_int(PyObject *x) {
    if (is_plain_mpq(x)) return false;
    if (PyFloat_Check(x) || PyComplex_Check(x)) return true;
    for (PyTypeObject *type = Py_TYPE(x); type != &PyBaseObject_Type; type = type->tp_base) {
        for (size_t which = 0; which < FOREIGN_TYPE_COUNT; which++)
            if (type->tp_name[0] == foreign_types[which].full_name[0] && is_standard(type, which))
                return true;
    }
    return false;
}

PyObject *as_real_int(PyObject *x) { return is_bigint(x) ? to_pylong(x) : Py_NewRef(x); }

PyObject *with_foreign(binaryfunc as_int, PyObject *a, PyObject *b) {
    if (!as_int || !needs_real_int(is_bigint(a) ? b : a)) Py_RETURN_NOTIMPLEMENTED;
    OWNED *x = as_real_int(a);
    OWNED *y = x ? as_real_int(b) : NULL;
    return y ? as_int(x, y) : NULL;
}

/* Against a float, the top words of a longer number compare as the whole would. */
PyObject *compare_with_foreign(PyObject *a, PyObject *b, int operation) {
    if (!needs_real_int(b)) Py_RETURN_NOTIMPLEMENTED;
    size_t dropped = PyFloat_Check(b) ? size_of(a) - min_size(size_of(a), FLOAT_RANGE_WORDS) : 0;
    OWNED *top = dropped ? shift_right(a, dropped * WORD_BITS) : Py_NewRef(a);
    OWNED *x = top ? to_pylong(top) : NULL;
    return x ? PyObject_RichCompare(x, b, operation) : NULL;
}

PyObject *operate_on_mixed(Operation *operation, binaryfunc as_int, PyObject *a, PyObject *b) {
    if (!is_integer(a) || !is_integer(b)) return with_foreign(as_int, a, b);
    OWNED *x = integer_of(a);
    OWNED *y = x ? integer_of(b) : NULL;
    return y ? result_steal(result_type(a, b), operation(x, y)) : NULL;
}
