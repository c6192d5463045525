/* The inner loops of the gcd. */
#include <Python.h>

#include "binding/functions/functions.h"
#include "binding/subjects.h"
#include "kernel/gcd/lehmer.h"

/* Runs Euclid on copies of a and b. The caller releases the buffer if this succeeds. */
static bool run_euclid(bi_euclid *euclid, bi_buffer *buffer, bi_natural a, bi_natural b,
                       size_t floor, bool with_matrix) {
    size_t size = euclid->size = max_size(a.size, b.size);
    size_t entry = with_matrix ? bi_cofactor_words(size, floor) : 0;
    word *words = bi_buffer_take(buffer, 2 * size + 4 * entry);
    if (!words) return failed(PyErr_NoMemory());
    if (!prepare_pages(words, (2 * size + 4 * entry) * sizeof(word))) {
        bi_buffer_release(buffer);
        return false;
    }
    bi_copy_padded(euclid->numbers[0] = words, size, a);
    bi_copy_padded(euclid->numbers[1] = words + size, size, b);
    if (with_matrix) {
        bi_zero(words += 2 * size, 4 * entry);
        for (size_t i = 0; i < 4; i++) euclid->matrix[i / 2][i % 2] = words + i * entry;
        euclid->matrix[0][0][0] = euclid->matrix[1][1][0] = euclid->matrix_size = 1;
    }
    Call call;
    if (end_call(&call, bi_reduce_pair(begin_call(&call), euclid, floor))) return true;
    bi_buffer_release(buffer);
    return false;
}

static PyObject *number_from(const word *words, size_t size) {
    return from_natural((bi_natural){words, size}, false);
}

static PyObject *reduce_pair(PyObject *Py_UNUSED(module), PyObject *arguments) {
    bi_natural a, b;
    size_t floor;
    int with_matrix;
    unsigned jacobi;
    if (!PyArg_ParseTuple(arguments, "O&O&O&pI", parse_natural, &a, parse_natural, &b,
                          parse_clamped_size, &floor, &with_matrix, &jacobi))
        return NULL;
    bi_euclid s = {.jacobi = jacobi ? &jacobi : NULL};
    bi_buffer buffer;
    if (!run_euclid(&s, &buffer, a, b, floor, with_matrix)) return NULL;
    PyObject *matrix = !with_matrix
                           ? Py_NewRef(Py_None)
                           : Py_BuildValue("NNNN", number_from(s.matrix[0][0], s.matrix_size),
                                           number_from(s.matrix[0][1], s.matrix_size),
                                           number_from(s.matrix[1][0], s.matrix_size),
                                           number_from(s.matrix[1][1], s.matrix_size));
    PyObject *result = !matrix ? NULL
                               : Py_BuildValue("NNNI", number_from(s.numbers[0], s.size),
                                               number_from(s.numbers[1], s.size), matrix, jacobi);
    bi_buffer_release(&buffer);
    return result;
}

static word gcd_of_words(word a, word b) {
    int twos = __builtin_ctzll(a | b);
    for (a >>= __builtin_ctzll(a); b != 0;) {
        b >>= __builtin_ctzll(b);
        word difference = a > b ? a - b : b - a;
        a = a < b ? a : b;
        b = difference;
    }
    return a << twos;
}

ENTRY(short_gcd) {
    INTEGERS x = {0};
    if (!read_integers(&x, "short_gcd", arguments, count, 2)) return NULL;
    OWNED *first = absolute(x.at[0]);
    OWNED *second = first ? absolute(x.at[1]) : NULL;
    if (!second) return NULL;
    bi_natural a = natural_of(first), b = natural_of(second);
    if (a.size == 0 || b.size == 0) return from_natural(a.size ? a : b, false);
    if (a.size == 1 && b.size == 1) return from_word(gcd_of_words(a.words[0], b.words[0]));
    if (min_size(a.size, b.size) / 2 >= threshold(BI_half_gcd)) Py_RETURN_NONE;
    bi_euclid euclid = {0};
    bi_buffer buffer;
    if (!run_euclid(&euclid, &buffer, a, b, 0, false)) return NULL;
    PyObject *result = number_from(euclid.numbers[0], euclid.size);
    bi_buffer_release(&buffer);
    return result;
}

PyObject *gcd(PyObject *a, PyObject *b) { return integer_steal(ALGORITHM("gcd", a, b)); }

PyObject *modular_inverse(PyObject *a, PyObject *modulus) {
    return integer_steal(ALGORITHM("invert", a, modulus));
}

bool kronecker(int *symbol, PyObject *a, PyObject *n) {
    OWNED *result = integer_steal(ALGORITHM("kronecker", a, n));
    if (result) *symbol = (int)clamped(result);
    return result != NULL;
}

PyObject *remove_factor(size_t *count, PyObject *x, PyObject *factor) {
    PyObject *pair[2];
    if (!integers_steal(pair, 2, ALGORITHM("remove", x, factor))) return NULL;
    *count = (size_t)clamped(pair[1]);
    Py_DECREF(pair[1]);
    return pair[0];
}

static PyObject *jacobi_step(PyObject *Py_UNUSED(module), PyObject *arguments) {
    unsigned symbol, quotient;
    int which;
    if (!PyArg_ParseTuple(arguments, "IpI", &symbol, &which, &quotient)) return NULL;
    return PyLong_FromUnsignedLong(bi_jacobi_step(symbol, (unsigned)which, quotient));
}

static bool start(PyObject *module) {
    return PyModule_AddIntConstant(module, "JACOBI_OVER_SECOND", BI_JACOBI_OVER_SECOND) == 0 &&
           PyModule_AddIntConstant(module, "JACOBI_NEGATIVE", BI_JACOBI_NEGATIVE) == 0;
}

const Subject gcd_subject = {
    .start = start,
    .internal =
        (PyMethodDef[]){
            {"reduce_pair", reduce_pair, METH_VARARGS, NULL},
            FASTCALL("short_gcd", short_gcd, NULL),
            {"jacobi_step", jacobi_step, METH_VARARGS, NULL},
            {0},
        },
};
