#include "binding/object.h"

#include "binding/call.h"
#include "kernel/pages.h"

FreeList free_lists[2];

static size_t canonical_size(const word *words, size_t size) {
    while (size > 1 && words[size - 1] == sign_word(words[size - 2])) size--;
    return size;
}

/* For a negative x, |x| = ~x + 1, which is longer than ~x only if ~x is all ones. */
size_t magnitude_bits(PyObject *x) {
    if (!is_negative(x)) return bi_bit_length(natural_of(x));
    const word *words = words_of(x);
    size_t top = size_of(x) - 1;
    bool carries_to_top = true;
    for (size_t i = top; i-- > 0 && carries_to_top;) carries_to_top = words[i] == 0;
    return top * WORD_BITS + word_bit_length(~words[top] + carries_to_top);
}

bool prepare_pages(void *block, size_t bytes) {
    if (bytes < BI_HUGE_PAGE) return true;
    bi_prefer_huge_pages(block, bytes);
    Call call;
    return end_call(&call, bi_touch_pages(begin_call(&call), block, bytes));
}

PyObject *new_bytes(size_t length) {
    if (!bi_admit(length)) return PyErr_NoMemory();
    PyObject *bytes = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)length);
    if (bytes && !prepare_pages(PyBytes_AS_STRING(bytes), length)) Py_CLEAR(bytes);
    return bytes;
}

static PyObject *refuse_allocation(size_t bytes) {
    return PyErr_Format(PyExc_MemoryError, "not enough memory for an integer of %zu bytes", bytes);
}

PyObject *allocate_new(PyTypeObject *type, size_t size) {
    size_t room = max_size(size, SMALL_WORDS), bytes = sizeof(BigInt) + room * sizeof(word);
    if (!bi_admit(bytes)) return refuse_allocation(bytes);
    PyObject *x;
    if (type == &BigInt_Type) {
        x = PyObject_Malloc(bytes);
        if (x) PyObject_InitVar((PyVarObject *)x, type, (Py_ssize_t)size);
    } else if (type == closed_type) { /* it holds no references, so it need not be tracked */
        x = PyObject_GC_NewVar(PyObject, type, (Py_ssize_t)room);
    } else {
        x = type->tp_alloc(type, (Py_ssize_t)room);
    }
    if (!x) return refuse_allocation(bytes);
    Py_SET_SIZE(x, (Py_ssize_t)size);
    if (!prepare_pages(words_of(x), size * sizeof(word))) Py_CLEAR(x);
    return x;
}

void bigint_dealloc(PyObject *x) {
    if (!Py_IS_TYPE(x, &BigInt_Type) || !keep_for_reuse(&free_lists[false], x))
        Py_TYPE(x)->tp_free(x);
}

static PyObject *from_words(PyTypeObject *type, const word *words, size_t size) {
    PyObject *x = allocate(type, size);
    if (!x) return NULL;
    PyThreadState *saved = begin_linear_pass(size);
    bi_copy(words_of(x), words, size);
    end_linear_pass(saved);
    return x;
}

/* A result that cancelled to a fraction of its room moves, so that it does not pin that room. */
PyObject *finish(PyObject *x) {
    size_t room = size_of(x), size = canonical_size(words_of(x), room);
    if (LIKELY(room <= 2 * size + 8)) {
        Py_SET_SIZE(x, (Py_ssize_t)size);
        return x;
    }
    PyObject *moved = from_words(Py_TYPE(x), words_of(x), size);
    Py_DECREF(x);
    return moved;
}

static void negate_in_place(word *words, size_t size) {
    PyThreadState *saved = begin_linear_pass(size);
    bi_negate(words, words, size);
    end_linear_pass(saved);
}

PyObject *finish_magnitude(PyObject *x, bool negative) {
    words_of(x)[size_of(x) - 1] = 0;
    if (negative) negate_in_place(words_of(x), size_of(x));
    return finish(x);
}

PyObject *from_natural(PyTypeObject *type, bi_natural magnitude, bool negative) {
    PyObject *x = allocate(type, magnitude.size + 1);
    if (!x) return NULL;
    bi_copy(words_of(x), magnitude.words, magnitude.size);
    return finish_magnitude(x, negative);
}

/* Writes the magnitude of an int to `size` words. */
static bool read_pylong(word *words, size_t size, PyObject *x, bool *negative) {
    PyLongDigits digits;
    if (!pylong_open(x, &digits)) return false;
    PyThreadState *saved = begin_linear_pass(size);
    pylong_digits_to_words(words, size, &digits);
    end_linear_pass(saved);
    *negative = digits.negative;
    pylong_close(&digits);
    return true;
}

static PyObject *from_pylong(PyTypeObject *type, PyObject *x) {
    signed_word small;
    if (pylong_read_small(x, &small)) return from_small(type, small);
    size_t size = pylong_words(x) + 1;
    PyObject *result = allocate(type, size);
    bool negative;
    if (result && read_pylong(words_of(result), size, x, &negative))
        return finish_magnitude(result, negative);
    Py_XDECREF(result);
    return NULL;
}

/* A subclass may keep its dictionary after the words, so it is only ever made at its final size. */
PyObject *convert(PyTypeObject *type, PyObject *x) {
    if (Py_IS_TYPE(x, type)) return Py_NewRef(x);
    if (!PyLong_Check(x)) return from_words(type, words_of(x), size_of(x));
    if (type == &BigInt_Type || type == closed_type) return from_pylong(type, x);
    return converted(type, from_pylong(&BigInt_Type, x));
}

PyObject *converted(PyTypeObject *type, PyObject *x) {
    if (!x) return NULL;
    Py_SETREF(x, convert(type, x));
    return x;
}

PyObject *to_pylong(PyObject *x) {
    if (PyLong_Check(x)) return Py_NewRef(x);
    if (size_of(x) == 1) return PyLong_FromLongLong((signed_word)words_of(x)[0]);
    View view;
    if (!view_magnitude(&view, x)) return NULL;
    PyLongDigits digits;
    PyObject *result = NULL;
    if (pylong_create(&digits, bi_bit_length(natural_in(&view)), view.negative)) {
        if (prepare_pages(digits.digits, digits.count * sizeof(digit))) {
            PyThreadState *saved = begin_linear_pass(view.size);
            pylong_words_to_digits(&digits, natural_in(&view));
            end_linear_pass(saved);
            result = pylong_finish(&digits);
        } else {
            pylong_discard(&digits);
        }
    }
    release_view(&view);
    return result;
}

bool view_by_copying(View *view, PyObject *x, bool as_magnitude) {
    size_t size = PyLong_Check(x) ? pylong_words(x) + 1 : size_of(x);
    bool fits = size <= sizeof view->local / sizeof(word);
    view->heap = fits ? NULL : bi_allocate_words(size);
    word *words = fits ? view->local : view->heap;
    if (!words) return refuse_allocation(size * sizeof(word)), false;
    if (!prepare_pages(words, size * sizeof(word))) return release_view(view), false;

    if (PyLong_Check(x)) {
        if (!read_pylong(words, size, x, &view->negative)) return release_view(view), false;
        if (view->negative && !as_magnitude) negate_in_place(words, size);
    } else {
        PyThreadState *saved = begin_linear_pass(size);
        bi_negate(words, words_of(x), size);
        end_linear_pass(saved);
        view->negative = true;
    }
    view->words = words;
    view->size = as_magnitude ? bi_trimmed(words, size).size : canonical_size(words, size);
    return true;
}
