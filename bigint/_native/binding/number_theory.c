/* The inner loops of bigint._ntheory. _core.pyi has their contracts. */
#include "binding/operations.h"
#include "kernel/gcd/lehmer.h"
#include "kernel/modular/power.h"
#include "kernel/primes/sieve.h"

/* Runs Euclid on copies of a and b. The caller releases the buffer if this succeeds. */
static bool run_euclid(bi_euclid *state, bi_buffer *buffer, bi_natural a, bi_natural b,
                       size_t floor, bool with_matrix) {
    size_t size = state->size = max_size(a.size, b.size);
    size_t entry = with_matrix ? bi_cofactor_words(size, floor) : 0;
    word *words = bi_buffer_take(buffer, 2 * size + 4 * entry);
    if (!words) return PyErr_NoMemory(), false;
    if (!prepare_pages(words, (2 * size + 4 * entry) * sizeof(word)))
        return bi_buffer_release(buffer), false;
    bi_copy_padded(state->numbers[0] = words, size, a);
    bi_copy_padded(state->numbers[1] = words + size, size, b);
    if (with_matrix) {
        bi_zero(words += 2 * size, 4 * entry);
        for (size_t i = 0; i < 4; i++) state->matrix[i / 2][i % 2] = words + i * entry;
        state->matrix[0][0][0] = state->matrix[1][1][0] = state->matrix_size = 1;
    }
    Call call;
    if (end_call(&call, bi_reduce_pair(begin_call(&call), state, floor))) return true;
    bi_buffer_release(buffer);
    return false;
}

static PyObject *number_from(const word *words, size_t size) {
    return from_natural(&BigInt_Type, (bi_natural){words, size}, false);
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
    if (a == 0 || b == 0) return a | b;
    int twos = __builtin_ctzll(a | b);
    for (a >>= __builtin_ctzll(a); b != 0;) {
        b >>= __builtin_ctzll(b);
        word difference = a > b ? a - b : b - a;
        a = a < b ? a : b, b = difference;
    }
    return a << twos;
}

static PyObject *gcd_of_views(PyTypeObject *type, const View *a, const View *b) {
    if (a->size == 0 || b->size == 0) return from_natural(type, natural_in(a->size ? a : b), false);
    if (a->size == 1 && b->size == 1)
        return from_natural(type, (bi_natural){&(word){gcd_of_words(a->words[0], b->words[0])}, 1},
                            false);
    bi_settings settings;
    read_settings(&settings);
    if (min_size(a->size, b->size) / 2 >= settings.thresholds[BI_half_gcd]) Py_RETURN_NONE;
    bi_euclid state = {0};
    bi_buffer buffer;
    if (!run_euclid(&state, &buffer, natural_in(a), natural_in(b), 0, false)) return NULL;
    PyObject *result = from_natural(type, (bi_natural){state.numbers[0], state.size}, false);
    bi_buffer_release(&buffer);
    return result;
}

static PyObject *short_gcd(PyObject *Py_UNUSED(module), PyObject *const *arguments,
                           Py_ssize_t count) {
    if (count != 2 || !is_integer(arguments[0]) || !is_integer(arguments[1]))
        return PyErr_Format(PyExc_TypeError, "expected two integers");
    return with_views(view_magnitude, gcd_of_views, arguments[0], arguments[1]);
}

static PyObject *jacobi_step(PyObject *Py_UNUSED(module), PyObject *arguments) {
    unsigned state, quotient;
    int which;
    if (!PyArg_ParseTuple(arguments, "IpI", &state, &which, &quotient)) return NULL;
    return PyLong_FromUnsignedLong(bi_jacobi_step(state, (unsigned)which, quotient));
}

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
        result = Py_BuildValue("NN", number_from(v.words, m.size),
                               number_from(v.words + m.size, m.size));
    bi_buffer_release(&v);
    return result;
}

static int parse_primes(PyObject *bytes, void *result) {
    if (!PyBytes_Check(bytes)) return PyErr_Format(PyExc_TypeError, "expected packed primes"), 0;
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

PyMethodDef number_theory_functions[] = {
    {"reduce_pair", reduce_pair, METH_VARARGS, NULL},
    {"short_gcd", METHOD(short_gcd), METH_FASTCALL, NULL},
    {"jacobi_step", jacobi_step, METH_VARARGS, NULL},
    {"lucas_mod", lucas_mod, METH_VARARGS, NULL},
    {"first_divisor", first_divisor, METH_VARARGS, NULL},
    {"sieve", sieve, METH_VARARGS, NULL},
    {0},
};
