/* Products, and the selector's account of them. */
#include "binding/operations.h"
#include "kernel/mul/mul.h"

/* `algorithm` is NULL to let the selector choose. */
INLINE PyObject *multiply_magnitudes(PyTypeObject *type, const View *a, const View *b,
                                     const bi_algorithm *algorithm) {
    if (a->size == 0 || b->size == 0) return from_small(type, 0);
    if (!within_limit(bi_bit_length(natural_in(a)) + bi_bit_length(natural_in(b)) - 1)) return NULL;
    size_t longer = max_size(a->size, b->size), shorter = min_size(a->size, b->size);
    if (UNLIKELY(longer * sizeof(word) >= BI_LARGE_BYTES) &&
        !product_fits_memory((bi_select_block(longer, shorter) + shorter) * WORD_BITS))
        return NULL;
    PyObject *result = allocate(type, a->size + b->size + 1);
    if (!result) return NULL;
    Call call;
    bi_context *context = begin_call(&call);
    word *r = words_of(result);
    bi_status status =
        algorithm ? bi_mul_with(context, *algorithm, r, a->words, a->size, b->words, b->size)
                  : bi_mul(context, r, a->words, a->size, b->words, b->size);
    return limited(end_with_magnitude(&call, status, result, a->negative != b->negative));
}

static PyObject *multiply_views(PyTypeObject *type, const View *a, const View *b) {
    return multiply_magnitudes(type, a, b, NULL);
}

INLINE bool is_short_natural(PyObject *x) {
    return Py_IS_TYPE(x, &BigInt_Type) && !is_negative(x) &&
           natural_of(x).size < lowest_mul_threshold;
}

/* Reading the settings would cost as much as a product of a few words. */
static PyObject *multiply_short(PyObject *a, PyObject *b) {
    bi_natural x = natural_of(size_of(a) < size_of(b) ? b : a),
               y = natural_of(size_of(a) < size_of(b) ? a : b);
    if (x.size == 0 || y.size == 0) return from_small(&BigInt_Type, 0);
    PyObject *result = allocate(&BigInt_Type, x.size + y.size + 1);
    if (!result) return NULL;
    bi_active.words->mul(words_of(result), x.words, x.size, y.words, y.size);
    words_of(result)[x.size + y.size] = 0;
    return limited(finish(result));
}

static NOINLINE PyObject *multiply_any(PyObject *a, PyObject *b) {
    if (is_short_natural(a) && is_short_natural(b)) return multiply_short(a, b);
    if (!is_integer(a) || !is_integer(b)) return with_foreign(PyNumber_Multiply, a, b);
    return with_views(view_magnitude, multiply_views, a, b);
}

PyObject *bigint_multiply(PyObject *a, PyObject *b) {
    signed_word x, y;
    if (!read_small(a, &x) || !read_small(b, &y)) return multiply_any(a, b);
    signed_double_word product = (signed_double_word)x * y;
    if (product == (signed_word)product) return from_small(result_type(a, b), (signed_word)product);
    PyObject *result = allocate(result_type(a, b), 2);
    if (!result) return NULL;
    words_of(result)[0] = (word)product;
    words_of(result)[1] = high_word((double_word)product);
    return limited(result);
}

/* The private functions take two BigInts, and a multiplication algorithm or None. */

typedef struct {
    View views[2];
    const View *longer, *shorter;
    bi_algorithm algorithm;
} Factors;

static bool open_factors(Factors *f, PyObject *arguments) {
    PyObject *a, *b, *name;
    if (!PyArg_ParseTuple(arguments, "O!O!O", &BigInt_Type, &a, &BigInt_Type, &b, &name))
        return false;
    if (name != Py_None && !parse_algorithm(name, &f->algorithm)) return false;
    if (name != Py_None && f->algorithm > BI_NTT)
        return PyErr_Format(PyExc_ValueError, "%R does not multiply", name), false;
    if (!view_magnitude(&f->views[0], a)) return false;
    if (!view_magnitude(&f->views[1], b)) return release_view(&f->views[0]), false;
    bool swapped = f->views[0].size < f->views[1].size;
    f->longer = &f->views[swapped];
    f->shorter = a == b ? f->longer : &f->views[!swapped];
    if (name != Py_None) return true;
    bi_settings settings;
    read_settings(&settings);
    f->algorithm = bi_select_mul(&settings, f->longer->size, f->shorter->size, a == b);
    return true;
}

static PyObject *close_factors(Factors *f, PyObject *result) {
    release_view(&f->views[0]);
    release_view(&f->views[1]);
    return result;
}

static PyObject *multiply_with(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Factors f;
    if (!open_factors(&f, arguments)) return NULL;
    return close_factors(&f, multiply_magnitudes(&BigInt_Type, f.longer, f.shorter, &f.algorithm));
}

static bool uses_transform(const Factors *f) {
    return f->algorithm >= BI_FFT && f->shorter->size > 0;
}

static PyObject *describe(const Factors *f) {
    const char *name = bi_algorithm_names[f->algorithm];
    if (!uses_transform(f)) return Py_BuildValue("sOOO", name, Py_None, Py_None, Py_None);
    bi_plan plan;
    double bound;
    PyThreadState *saved = begin_linear_pass(f->longer->size);
    bi_status status = bi_explain_transform(f->algorithm, natural_in(f->longer),
                                            natural_in(f->shorter), &plan, &bound);
    end_linear_pass(saved);
    if (status != BI_OK) return raise_status(status), NULL;
    if (f->algorithm == BI_NTT)
        return Py_BuildValue("snIO", name, plan.length, plan.width, Py_None);
    return Py_BuildValue("snId", name, plan.length, plan.width, bound);
}

static PyObject *explain_product(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Factors f;
    return open_factors(&f, arguments) ? close_factors(&f, describe(&f)) : NULL;
}

static PyObject *observe(const Factors *f) {
    if (f->algorithm != BI_FFT || !uses_transform(f) ||
        bi_select_block(f->longer->size, f->shorter->size) != f->longer->size)
        return PyErr_Format(PyExc_ValueError, "only a balanced FFT product can be observed");
    word *product = bi_allocate_words(f->longer->size + f->shorter->size);
    if (!product) return PyErr_NoMemory();
    Call call;
    double error = 0;
    bi_status status = bi_mul_transform(begin_call(&call), BI_FFT, product, natural_in(f->longer),
                                        natural_in(f->shorter), &error);
    bi_release(product);
    return end_call(&call, status) ? PyFloat_FromDouble(error) : NULL;
}

static PyObject *observed_error(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Factors f;
    return open_factors(&f, arguments) ? close_factors(&f, observe(&f)) : NULL;
}

PyMethodDef multiply_functions[] = {
    {"multiply", multiply_with, METH_VARARGS, NULL},
    {"explain_product", explain_product, METH_VARARGS, NULL},
    {"observed_error", observed_error, METH_VARARGS, NULL},
    {0},
};
