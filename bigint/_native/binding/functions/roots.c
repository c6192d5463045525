/* The entries for roots, and for tests of perfect powers. */
#include <Python.h>

#include "binding/functions/methods.h"
#include "binding/functions/roots.h"
#include "binding/subjects.h"
#include "kernel/roots/filters.h"
#include "kernel/roots/sqrt.h"

/* Refuses, before any work, a root that does not exist or cannot be made. */
INLINE bool admit_root(const char *function, PyObject *x, size_t n) {
    if (is_negative(x))
        return FAIL(PyExc_ValueError, "%s() is not defined for a negative x", function);
    size_t bits = value_bits(x);
    if (bits <= min_size(state.lowest_max_bits, BI_LARGE_BYTES)) return true;
    return within_limit(divide_up(bits, n)) && product_fits_memory(bits / n);
}

static NOINLINE PyObject *long_isqrt(PyObject *module, PyObject *argument) {
    OWNED *x = integer_of(argument);
    ROOT result = {0};
    if (!x || !admit_root("isqrt", x, 2) || !square_root(&result, x, false)) return NULL;
    return result_steal(type_for(module), take(&result.root));
}

static PyObject *isqrt(PyObject *module, PyObject *argument) {
    signed_word small;
    word remainder;
    if (!read_small(argument, &small) || small < 0) return long_isqrt(module, argument);
    return small_result(type_for(module), (signed_word)bi_sqrt_word(&remainder, (word)small));
}

static PyObject *isqrt_rem(PyObject *module, PyObject *argument) {
    OWNED *x = integer_of(argument);
    ROOT result = {0};
    if (!x || !admit_root("isqrt_rem", x, 2) || !square_root(&result, x, true)) return NULL;
    return RESULTS(type_for(module), &result.root, &result.remainder);
}

INLINE bool root_of_arguments(Root *result, PyObject *const *arguments, bool with_remainder) {
    OWNED *x = integer_of(arguments[0]);
    signed_word n;
    if (!x || !read_clamped(arguments[1], &n)) return false;
    if (n <= 0) return FAIL(PyExc_ValueError, "iroot() needs a positive n");
    return admit_root("iroot", x, (size_t)n) && nth_root(result, x, (size_t)n, with_remainder);
}

ENTRY(iroot) {
    ROOT result = {0};
    if (!takes("iroot", count, 2, 2) || !root_of_arguments(&result, arguments, false)) return NULL;
    OWNED *root = result_steal(type_for(self), take(&result.root));
    return root ? PyTuple_Pack(2, root, result.exact ? Py_True : Py_False) : NULL;
}

ENTRY(iroot_rem) {
    ROOT result = {0};
    if (!takes("iroot_rem", count, 2, 2) || !root_of_arguments(&result, arguments, true))
        return NULL;
    return RESULTS(type_for(self), &result.root, &result.remainder);
}

INLINE PyObject *ask(bool (*test)(bool *, PyObject *), PyObject *argument) {
    OWNED *x = integer_of(argument);
    bool answer;
    return x && test(&answer, x) ? Py_NewRef(answer ? Py_True : Py_False) : NULL;
}

/* An int is first judged by its low bits, as converting it takes a pass. */
static PyObject *is_square_function(PyObject *Py_UNUSED(module), PyObject *x) {
    if (PyLong_CheckExact(x)) {
        PyLongDigits digits;
        if (!pylong_open(x, &digits)) return NULL;
        bool is_possible = digits.count == 0 || bi_ends_like_square(digits.digits[0]);
        pylong_close(&digits);
        if (!is_possible) Py_RETURN_FALSE;
    }
    return ask(is_square, x);
}

static PyObject *is_power_function(PyObject *Py_UNUSED(module), PyObject *x) {
    return ask(is_power, x);
}

MPZ_METHOD(is_square) { return takes("is_square", count, 0, 0) ? ask(is_square, self) : NULL; }
MPZ_METHOD(is_power) { return takes("is_power", count, 0, 0) ? ask(is_power, self) : NULL; }

static bool start(PyObject *Py_UNUSED(module)) {
    bi_start_power_filters();
    return true;
}

#define OF_X(name, function, doc) {name, function, METH_O, name "($module, x, /)\n--\n\n" doc}
#define OF_X_AND_N(name, doc) FASTCALL(#name, name, #name "($module, x, n, /)\n--\n\n" doc)

// clang-format off
#define COMMON_FUNCTIONS \
    OF_X("isqrt", isqrt, \
         "The floor of the square root, as `math.isqrt`.\n\n" \
         ">>> bigint.isqrt(10**20 - 1)\nBigInt(9999999999)"), \
    OF_X("isqrt_rem", isqrt_rem, \
         "``(root, x - root**2)``, where ``root == isqrt(x)``.\n\n" \
         ">>> bigint.isqrt_rem(27)\n(BigInt(5), BigInt(2))"), \
    OF_X_AND_N(iroot, \
         "The floor of the `n`-th root of ``x >= 0``, and whether that root is exact.\n\n" \
         ">>> bigint.iroot(1000, 3), bigint.iroot(999, 3)\n" \
         "((BigInt(10), True), (BigInt(9), False))"), \
    OF_X("is_square", is_square_function, \
         "Whether `x` is the square of an integer.\n\n" \
         ">>> bigint.is_square(144), bigint.is_square(-4)\n(True, False)"), \
    OF_X("is_power", is_power_function, \
         "Whether ``x == a**n`` for some integers `a` and ``n > 1``. So 0, 1 and -1 are " \
         "powers.\n\n" \
         ">>> bigint.is_power(3**7), bigint.is_power(-8), bigint.is_power(-4)\n" \
         "(True, True, False)")
// clang-format on

const Subject roots_subject = {
    .start = start,
    .bigint = (PyMethodDef[]){COMMON_FUNCTIONS, {0}},
    .compat =
        (PyMethodDef[]){
            COMMON_FUNCTIONS,
            OF_X_AND_N(iroot_rem,
                       "``(root, x - root**n)``, where `root` is the floor of the `n`-th root."),
            {0},
        },
};
