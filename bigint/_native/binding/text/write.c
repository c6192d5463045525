/* Integer to text. */
#include <Python.h>

#include "binding/functions/methods.h"
#include "binding/subjects.h"
#include "binding/text/text.h"

/* Exactly `count` digits, after the sign. */
static PyObject *padded_text(bi_natural magnitude, bool negative, size_t count, unsigned base) {
    PyObject *text = new_ascii(negative + count);
    if (!text) return NULL;
    char *characters = PyUnicode_DATA(text);
    if (negative) *characters++ = '-';
    Call call;
    if (!end_call(&call, bi_to_text(begin_call(&call), characters, count, magnitude, base)))
        Py_CLEAR(text);
    return text;
}

/* The digits of a number of `bits` >= 1 bits, or one more unless the base is a power of two. The
 * margin keeps the rounding of the logarithm and the quotient from making it too few. */
static size_t most_digits(size_t bits, unsigned base) {
    if (is_power_of_two(base)) return divide_up(bits, (size_t)__builtin_ctz(base));
    return (size_t)((double)bits / bits_per_digit(base) * (1 + 0x1p-50)) + 1;
}

static PyObject *join_ascii(const char *before, const char *digits, size_t count,
                            const char *after) {
    size_t head = *before ? strlen(before) : 0, tail = *after ? strlen(after) : 0;
    PyObject *text = new_ascii(head + count + tail);
    if (!text) return NULL;
    char *characters = PyUnicode_DATA(text);
    if (head) memcpy(characters, before, head);
    memcpy(characters + head, digits, count);
    if (tail) memcpy(characters + head + count, after, tail);
    return text;
}

/* The number of digits is only known to within one, so there may be a zero to drop. */
static PyObject *short_text(const char *before, PyObject *x, size_t count, unsigned base,
                            const char *after) {
    OWNED *magnitude = absolute(x);
    if (!magnitude) return NULL;
    bi_buffer buffer;
    if (!bi_buffer_take(&buffer, count / sizeof(word) + 1)) return PyErr_NoMemory();
    char *start = (char *)buffer.words + 1, *end = start + count;
    Call call;
    PyObject *text = NULL;
    if (end_call(&call, bi_to_text(begin_call(&call), start, count, natural_of(magnitude), base))) {
        while (end - start > 1 && *start == '0') start++;
        if (is_negative(x)) *--start = '-';
        text = join_ascii(before, start, (size_t)(end - start), after);
    }
    bi_buffer_release(&buffer);
    return text;
}

static PyObject *long_text(PyObject *x, size_t count, unsigned base) {
    if (is_power_of_two(base)) {
        OWNED *magnitude = absolute(x);
        return magnitude ? padded_text(natural_of(magnitude), is_negative(x), count, base) : NULL;
    }
    OWNED *radix = PyLong_FromLong(base);
    return radix ? ALGORITHM("to_text", x, radix) : NULL;
}

PyObject *to_text_between(const char *before, PyObject *x, unsigned base, const char *after) {
    size_t bits = max_size(magnitude_bits(x), 1), size = words_for_bits(bits);
    size_t count = most_digits(bits, base);
    if (size <= FIXED_WORDS || (!is_power_of_two(base) && size < threshold(BI_to_text)))
        return short_text(before, x, count, base, after);
    OWNED *text = long_text(x, count, base);
    if (!text || (!*before && !*after)) return take(&text);
    return join_ascii(before, PyUnicode_DATA(text), (size_t)PyUnicode_GET_LENGTH(text), after);
}

PyObject *to_text(PyObject *x, unsigned base) { return to_text_between("", x, base, ""); }

static bool read_gmpy2_base(signed_word *base, PyObject *given, signed_word least) {
    *base = 10;
    if (given && !read_clamped(given, base)) return false;
    return (least <= *base && *base <= BI_MAX_BASE && (*base < -1 || *base > 1)) ||
           FAIL(PyExc_ValueError, "base must be from 2 to 62");
}

PyObject *in_capitals(PyObject *text) {
    size_t length = (size_t)PyUnicode_GET_LENGTH(text);
    PyObject *result = new_ascii(length);
    if (!result) return NULL;
    const uint8_t *from = PyUnicode_1BYTE_DATA(text);
    uint8_t *restrict to = PyUnicode_1BYTE_DATA(result);
    for (size_t i = 0; i < length; i++) to[i] = from[i] >= 'a' ? from[i] - ('a' - 'A') : from[i];
    return result;
}

/* A negative base, down to -36, asks for capital letters. */
PyObject *to_text_as_gmpy2(PyObject *x, PyObject *given) {
    signed_word base;
    if (!read_gmpy2_base(&base, given, -BI_CASELESS_BASE)) return NULL;
    OWNED *text = to_text(x, (unsigned)Py_ABS(base));
    return text && base < 0 ? in_capitals(text) : take(&text);
}

PyObject *bigint_str(PyObject *x) { return to_text(x, 10); }

PyObject *bigint_repr(PyObject *x) {
    if (is_exact(x)) return to_text_between(is_mpz(x) ? "mpz(" : "BigInt(", x, 10, ")");
    OWNED *name = PyType_GetName(Py_TYPE(x));
    OWNED *digits = name ? to_text(x, 10) : NULL;
    return digits ? PyUnicode_FromFormat("%U(%U)", name, digits) : NULL;
}

static const Signature digits_signature = {"digits", {"base"}, .positional = 1};

METHOD_WITH_KEYWORDS(bigint_digits) {
    PyObject *given[MOST_ARGUMENTS];
    signed_word base = 10;
    if (!gather(given, &digits_signature, arguments, count, keywords) ||
        (given[0] && !read_clamped(given[0], &base)))
        return NULL;
    if (base < 2 || base > BI_CASELESS_BASE)
        return PyErr_Format(PyExc_ValueError, "base must be from 2 to 36");
    return to_text(self, (unsigned)base);
}

METHOD_WITH_KEYWORDS(mpz_digits) {
    PyObject *given[MOST_ARGUMENTS];
    if (!gather(given, &digits_signature, arguments, count, keywords)) return NULL;
    return to_text_as_gmpy2(self, given[0]);
}

MPZ_METHOD(num_digits) {
    signed_word base;
    if (!takes("num_digits", count, 0, 1) ||
        !read_gmpy2_base(&base, count ? arguments[0] : NULL, 2))
        return NULL;
    return PyLong_FromSize_t(most_digits(max_size(magnitude_bits(self), 1), (unsigned)base));
}

FUNCTION_OF_METHOD(num_digits, 1, 2)

static PyObject *to_text_basecase(PyObject *Py_UNUSED(module), PyObject *arguments) {
    bi_natural x;
    Py_ssize_t count;
    int base;
    if (!PyArg_ParseTuple(arguments, "O&ni", parse_natural, &x, &count, &base)) return NULL;
    if (count < 1 || base < 2 || base > BI_MAX_BASE)
        return PyErr_Format(PyExc_ValueError, "bad count or base");
    return padded_text(x, false, (size_t)count, (unsigned)base);
}

/* As "".join, for ASCII pieces, but it lets other threads run and can be interrupted. */
static PyObject *join_text(PyObject *Py_UNUSED(module), PyObject *pieces) {
    if (!PyTuple_Check(pieces)) return PyErr_Format(PyExc_TypeError, "expected a tuple");
    size_t length = 0;
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(pieces); i++) {
        PyObject *piece = PyTuple_GET_ITEM(pieces, i);
        if (!PyUnicode_Check(piece) || !PyUnicode_IS_ASCII(piece))
            return PyErr_Format(PyExc_TypeError, "expected ASCII text");
        length += (size_t)PyUnicode_GET_LENGTH(piece);
    }
    PyObject *text = new_ascii(length);
    if (!text) return NULL;
    Call call;
    bi_context *context = begin_call(&call);
    bi_status status = BI_OK;
    char *end = PyUnicode_DATA(text);
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(pieces) && status == BI_OK; i++) {
        size_t count = (size_t)PyUnicode_GET_LENGTH(PyTuple_GET_ITEM(pieces, i));
        memcpy(end, PyUnicode_DATA(PyTuple_GET_ITEM(pieces, i)), count);
        end += count;
        status = bi_spend(context, count / 4);
    }
    if (!end_call(&call, status)) Py_CLEAR(text);
    return text;
}

const Subject text_subject = {
    .compat =
        (PyMethodDef[]){
            FASTCALL("num_digits", num_digits_function,
                     "num_digits($module, x, base=10, /)\n--\n\n"
                     "The number of digits in ``abs(x)``. It may be 1 too many, unless `base` is a "
                     "power of 2."),
            {0},
        },
    .internal =
        (PyMethodDef[]){
            {"to_text_basecase", to_text_basecase, METH_VARARGS, NULL},
            {"join_text", join_text, METH_O, NULL},
            {0},
        },
};
