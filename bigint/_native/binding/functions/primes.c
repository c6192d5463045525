/* The inner loops of the tests for primes. */
#include <Python.h>

#include "binding/functions/methods.h"
#include "binding/subjects.h"
#include "kernel/modular/power.h"
#include "kernel/primes/sieve.h"

static PyObject *lucas_mod(PyObject *Py_UNUSED(module), PyObject *arguments) {
    bi_natural p, k, m;
    if (!PyArg_ParseTuple(arguments, "O&O&O&", parse_natural, &p, parse_natural, &k, parse_natural,
                          &m))
        return NULL;
    if (bi_compare_naturals(p, m) >= 0 || bi_compare_naturals(m, (bi_natural){&(word){2}, 1}) <= 0)
        return PyErr_Format(PyExc_ValueError, "expected p < m and m > 2");
    bi_buffer v;
    if (!bi_buffer_take(&v, 2 * m.size)) return PyErr_NoMemory();
    Call call;
    PyObject *result = NULL;
    if (end_call(&call, bi_lucas_mod(begin_call(&call), v.words, v.words + m.size, p, k, m)))
        result = Py_BuildValue("NN", from_natural((bi_natural){v.words, m.size}, false),
                               from_natural((bi_natural){v.words + m.size, m.size}, false));
    bi_buffer_release(&v);
    return result;
}

static int parse_primes(PyObject *bytes, void *result) {
    if (!PyBytes_Check(bytes)) return FAIL(PyExc_TypeError, "expected packed primes");
    *(bi_primes *)result = (bi_primes){(const void *)PyBytes_AS_STRING(bytes),
                                       (size_t)PyBytes_GET_SIZE(bytes) / sizeof(uint32_t)};
    return 1;
}

static PyObject *first_divisor(PyObject *Py_UNUSED(module), PyObject *arguments) {
    bi_natural n;
    bi_primes primes;
    if (!PyArg_ParseTuple(arguments, "O&O&", parse_natural, &n, parse_primes, &primes)) return NULL;
    Call call;
    word divisor;
    if (!end_call(&call, bi_first_divisor(begin_call(&call), &divisor, n, primes))) return NULL;
    return PyLong_FromUnsignedLongLong(divisor);
}

static PyObject *sieve(PyObject *Py_UNUSED(module), PyObject *arguments) {
    bi_natural start;
    size_t count;
    bi_primes primes;
    if (!PyArg_ParseTuple(arguments, "O&O&O&", parse_natural, &start, parse_clamped_size, &count,
                          parse_primes, &primes))
        return NULL;
    PyObject *flags = new_bytes(count);
    if (!flags) return NULL;
    uint8_t *values = memset(PyBytes_AS_STRING(flags), 1, count);
    Call call;
    if (!end_call(&call, bi_sieve(begin_call(&call), values, count, start, primes)))
        Py_CLEAR(flags);
    return flags;
}

MPZ_METHOD(is_prime) {
    if (!takes("is_prime", count, 0, 1)) return NULL;
    return count ? HOOK("is_prime", self, arguments[0]) : HOOK("is_prime", self);
}

MPZ_METHOD(is_probab_prime) {
    if (!takes("is_probab_prime", count, 0, 1)) return NULL;
    return count ? HOOK("is_probab_prime", self, arguments[0]) : HOOK("is_probab_prime", self);
}

const Subject primes_subject = {
    .internal =
        (PyMethodDef[]){
            {"lucas_mod", lucas_mod, METH_VARARGS, NULL},
            {"first_divisor", first_divisor, METH_VARARGS, NULL},
            {"sieve", sieve, METH_VARARGS, NULL},
            {0},
        },
};
