/* The BigInt object: how it is stored, made and read. */
#ifndef BIGINT_OBJECT_H
#define BIGINT_OBJECT_H

#include "binding/pylong.h"
#include "kernel/memory.h"

/* Two's complement, low word first, in as few words as hold the value and its sign. */
typedef struct {
    PyObject_VAR_HEAD
    word words[];
} BigInt;

extern PyTypeObject BigInt_Type;

/* The one subtype that arithmetic preserves, bigint.compat.mpz, or NULL until it is imported. */
extern PyTypeObject *closed_type;

INLINE size_t size_of(const void *x) { return (size_t)Py_SIZE((PyObject *)x); }
INLINE word *words_of(PyObject *x) { return ((BigInt *)x)->words; }
INLINE bool is_negative(PyObject *x) { return words_of(x)[size_of(x) - 1] >> (WORD_BITS - 1); }
INLINE bool is_zero(PyObject *x) { return size_of(x) == 1 && words_of(x)[0] == 0; }
INLINE bool is_bigint(PyObject *x) { return PyObject_TypeCheck(x, &BigInt_Type); }
INLINE bool is_integer(PyObject *x) { return PyLong_Check(x) || is_bigint(x); }

/* Requires a BigInt that is not negative. */
INLINE bi_natural natural_of(PyObject *x) { return bi_trimmed(words_of(x), size_of(x)); }

/* The bit length of a BigInt's magnitude. */
size_t magnitude_bits(PyObject *x);

INLINE bool is_closed(PyObject *x) {
    return !Py_IS_TYPE(x, &BigInt_Type) && closed_type && !PyLong_CheckExact(x) &&
           PyObject_TypeCheck(x, closed_type);
}

INLINE PyTypeObject *result_type(PyObject *a, PyObject *b) {
    return UNLIKELY(is_closed(a) || is_closed(b)) ? closed_type : &BigInt_Type;
}

/* Reads an int or a BigInt that fits one signed word. */
INLINE bool read_small(PyObject *x, signed_word *value) {
    if (LIKELY(Py_IS_TYPE(x, &BigInt_Type)) || Py_IS_TYPE(x, closed_type)) {
        *value = (signed_word)words_of(x)[0];
        return size_of(x) == 1;
    }
    return PyLong_CheckExact(x) && pylong_read_small(x, value);
}

/* Gets a new block of Python's memory ready for writing. False if a signal handler raised. */
bool prepare_pages(void *block, size_t bytes);

/* Bytes that are yet to be written. */
PyObject *new_bytes(size_t length);

/* Making results. `type` is BigInt or the closed type. */

/* Every object has room for this many words, so any that short can be reused. */
#define SMALL_WORDS 3
#define FREE_LIST_LENGTH 128

typedef struct {
    size_t count;
    PyObject *objects[FREE_LIST_LENGTH];
} FreeList;

extern FreeList free_lists[2]; /* of BigInt, and of the closed type */

INLINE bool keep_for_reuse(FreeList *list, PyObject *x) {
    if (size_of(x) > SMALL_WORDS || list->count == FREE_LIST_LENGTH) return false;
    list->objects[list->count++] = x;
    return true;
}

PyObject *allocate_new(PyTypeObject *type, size_t size);

/* An object whose `size` words are yet to be written. */
INLINE PyObject *allocate(PyTypeObject *type, size_t size) {
    FreeList *list = &free_lists[type != &BigInt_Type];
    if (size > SMALL_WORDS || list->count == 0 || (type != &BigInt_Type && type != closed_type))
        return allocate_new(type, size);
    PyObject *x = list->objects[--list->count];
    Py_SET_SIZE(x, (Py_ssize_t)size);
#if defined(Py_REF_DEBUG) || defined(Py_TRACE_REFS)
    PyObject_Init(x, type);
#else
    x->ob_refcnt = 1;
#endif
    return x;
}

void bigint_dealloc(PyObject *x);

/* Brings a written object to its canonical form. Steals x. */
PyObject *finish(PyObject *x);

/* The same for a magnitude written to all words but the last. */
PyObject *finish_magnitude(PyObject *x, bool negative);

INLINE PyObject *from_small(PyTypeObject *type, signed_word value) {
    PyObject *x = allocate(type, 1);
    if (x) words_of(x)[0] = (word)value;
    return x;
}

PyObject *from_natural(PyTypeObject *type, bi_natural magnitude, bool negative);

/* The value of an int or a BigInt, as exactly `type`, which may be any subclass. */
PyObject *convert(PyTypeObject *type, PyObject *x);

/* The same, but steals x, and passes NULL on. */
PyObject *converted(PyTypeObject *type, PyObject *x);

/* The value of an int or a BigInt, as an int. */
PyObject *to_pylong(PyObject *x);

/* Reading operands. A view shows an int or a BigInt as words, without making an object. */

typedef struct {
    const word *words;
    size_t size;
    bool negative;
    word *heap;
    word local[68];
} View;

bool view_by_copying(View *, PyObject *x, bool as_magnitude);

/* Two's complement, in canonical form. On failure, sets an exception and needs no release. */
INLINE bool view_signed(View *view, PyObject *x) {
    if (PyLong_Check(x)) return view_by_copying(view, x, false);
    view->words = words_of(x), view->size = size_of(x), view->negative = is_negative(x);
    view->heap = NULL;
    return true;
}

/* The magnitude, without leading zeros. */
INLINE bool view_magnitude(View *view, PyObject *x) {
    if (PyLong_Check(x) || is_negative(x)) return view_by_copying(view, x, true);
    view->words = words_of(x), view->size = natural_of(x).size, view->negative = false;
    view->heap = NULL;
    return true;
}

INLINE bi_natural natural_in(const View *view) { return (bi_natural){view->words, view->size}; }

INLINE void release_view(View *view) {
    if (view->heap) bi_release(view->heap);
}

typedef PyObject *ViewOperation(PyTypeObject *type, const View *a, const View *b);

/* Applies an operation to two integers, each seen through `view`. */
INLINE PyObject *with_views(bool (*view)(View *, PyObject *), ViewOperation *operation, PyObject *a,
                            PyObject *b) {
    View x, y;
    if (!view(&x, a)) return NULL;
    PyObject *result = NULL;
    if (a == b) {
        result = operation(result_type(a, b), &x, &x);
    } else if (view(&y, b)) {
        result = operation(result_type(a, b), &x, &y);
        release_view(&y);
    }
    release_view(&x);
    return result;
}

/* A linear pass over many words lets other threads run. It is too short to need polling. */
INLINE PyThreadState *begin_linear_pass(size_t words) {
    return UNLIKELY(words >= (size_t)1 << 16) ? PyEval_SaveThread() : NULL;
}

INLINE void end_linear_pass(PyThreadState *saved) {
    if (UNLIKELY(saved)) PyEval_RestoreThread(saved);
}

#endif
