/* Integer to text. */
#include "binding/operations.h"
#include "kernel/radix/radix.h"

#include <math.h>

static PyObject *new_ascii(size_t length) {
    PyObject *text = bi_admit(length) ? PyUnicode_New((Py_ssize_t)length, 127) : PyErr_NoMemory();
    if (text && !prepare_pages(PyUnicode_DATA(text), length)) Py_CLEAR(text);
    return text;
}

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

/* The number of digits is only known to within one, so there may be a zero to drop. */
static PyObject *short_text(const View *x, unsigned base) {
    size_t count = (size_t)((double)bi_bit_length(natural_in(x)) / log2(base) * (1 + 0x1p-40)) + 1;
    bi_buffer buffer;
    if (!bi_buffer_take(&buffer, count / sizeof(word) + 1)) return PyErr_NoMemory();
    char *start = (char *)buffer.words + 1, *end = start + count;
    Call call;
    PyObject *text = NULL;
    if (end_call(&call, bi_to_text(begin_call(&call), start, count, natural_in(x), base))) {
        while (end - start > 1 && *start == '0') start++;
        if (x->negative) *--start = '-';
        if ((text = new_ascii((size_t)(end - start))))
            memcpy(PyUnicode_DATA(text), start, (size_t)(end - start));
    }
    bi_buffer_release(&buffer);
    return text;
}

static PyObject *to_text(PyObject *x, unsigned base) {
    bi_settings settings;
    read_settings(&settings);
    size_t bits = magnitude_bits(x);
    if (!is_power_of_two(base) && words_for_bits(bits) >= settings.thresholds[BI_to_text]) {
        PyObject *number = PyLong_FromLong(base);
        if (number) Py_SETREF(number, CALL_HOOK(to_text, 1, x, number));
        return number;
    }
    View view;
    if (!view_magnitude(&view, x)) return NULL;
    PyObject *text = is_power_of_two(base) && bits > 0
                         ? padded_text(natural_in(&view), view.negative,
                                       divide_up(bits, (size_t)__builtin_ctz(base)), base)
                         : short_text(&view, base);
    release_view(&view);
    return text;
}

PyObject *bigint_str(PyObject *x) { return to_text(x, 10); }

PyObject *bigint_repr(PyObject *x) {
    PyObject *name = PyType_GetName(Py_TYPE(x)), *digits = name ? to_text(x, 10) : NULL;
    PyObject *text = digits ? PyUnicode_FromFormat("%U(%U)", name, digits) : NULL;
    Py_XDECREF(name), Py_XDECREF(digits);
    return text;
}

PyObject *bigint_digits(PyObject *x, PyObject *arguments, PyObject *keywords) {
    size_t base = 10;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "|O&:digits", (char *[]){"base", NULL},
                                     parse_clamped_size, &base))
        return NULL;
    if (base < 2 || base > BI_MAX_BASE)
        return PyErr_Format(PyExc_ValueError, "base must be from 2 to 36");
    return to_text(x, (unsigned)base);
}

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

PyMethodDef text_functions[] = {
    {"to_text_basecase", to_text_basecase, METH_VARARGS, NULL},
    {"join_text", join_text, METH_O, NULL},
    {0},
};
