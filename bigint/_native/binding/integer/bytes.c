/* Between integers and bytes or limbs. The words are already little-endian two's complement. */
#include "binding/operations.h"

/* The bits of the shortest two's-complement form, without its sign bit. */
static size_t value_bits(PyObject *x) {
    const word *words = words_of(x), sign = -(word)is_negative(x);
    size_t top = size_of(x) - 1;
    return top * WORD_BITS + word_bit_length(words[top] ^ sign);
}

static bool parse_byte_order(PyObject *name, bool *big_endian) {
    *big_endian = !name || PyUnicode_CompareWithASCIIString(name, "big") == 0;
    if (*big_endian || PyUnicode_CompareWithASCIIString(name, "little") == 0) return true;
    PyErr_SetString(PyExc_ValueError, "byteorder must be either 'little' or 'big'");
    return false;
}

static void copy_bytes(uint8_t *to, const uint8_t *from, size_t count, bool reversed) {
    if (!reversed) return (void)memcpy(to, from, count);
    for (word chunk; count >= sizeof chunk; count -= sizeof chunk, to += sizeof chunk) {
        memcpy(&chunk, from + count - sizeof chunk, sizeof chunk);
        chunk = __builtin_bswap64(chunk);
        memcpy(to, &chunk, sizeof chunk);
    }
    while (count > 0) *to++ = from[--count];
}

static PyObject *write_bytes(PyObject *x, size_t length, bool big_endian) {
    PyObject *bytes = new_bytes(length);
    if (!bytes) return NULL;
    uint8_t *out = (uint8_t *)PyBytes_AS_STRING(bytes);
    size_t copied = min_size(length, size_of(x) * sizeof(word)), padding = length - copied;
    PyThreadState *saved = begin_linear_pass(length / sizeof(word));
    memset(big_endian ? out : out + copied, is_negative(x) ? 0xFF : 0, padding);
    copy_bytes(big_endian ? out + padding : out, (const uint8_t *)words_of(x), copied, big_endian);
    end_linear_pass(saved);
    return bytes;
}

/* Whether -1 fits in no bytes at all depends on the release of Python. */
static PyObject *to_bytes_as_int_would(PyObject *x, PyObject *arguments, PyObject *keywords) {
    PyObject *result = to_pylong(x);
    if (result) Py_SETREF(result, PyObject_GetAttrString(result, "to_bytes"));
    if (result) Py_SETREF(result, PyObject_Call(result, arguments, keywords));
    return result;
}

/* The limit is on the padding: bytes that the number itself fills can always be had. */
PyObject *bigint_to_bytes(PyObject *x, PyObject *arguments, PyObject *keywords) {
    Py_ssize_t length = 1;
    PyObject *order = NULL;
    int is_signed = 0;
    bool big_endian;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "|nU$p:to_bytes",
                                     (char *[]){"length", "byteorder", "signed", NULL}, &length,
                                     &order, &is_signed) ||
        !parse_byte_order(order, &big_endian))
        return NULL;
    if (length < 0) return PyErr_Format(PyExc_ValueError, "length argument must be non-negative");
    if (is_negative(x) && !is_signed)
        return PyErr_Format(PyExc_OverflowError, "can't convert negative int to unsigned");
    if (length == 0 && value_bits(x) == 0) return to_bytes_as_int_would(x, arguments, keywords);
    size_t needed = divide_up(value_bits(x) + (size_t)is_signed, 8);
    if ((size_t)length < needed) return PyErr_Format(PyExc_OverflowError, "int too big to convert");
    if ((size_t)length > needed + 1 &&
        !within_limit(8 * min_size((size_t)length, GREATEST_MAX_BITS)))
        return NULL;
    return write_bytes(x, (size_t)length, big_endian);
}

static PyObject *read_bytes(PyObject *bytes, bool big_endian, bool is_signed) {
    const uint8_t *data = (const uint8_t *)PyBytes_AS_STRING(bytes);
    size_t length = (size_t)PyBytes_GET_SIZE(bytes), size = length / sizeof(word) + 1;
    uint8_t top = length ? data[big_endian ? 0 : length - 1] : 0;
    if (top != 0 && top != 0xFF && !within_limit(8 * (length - 1))) return NULL;
    PyObject *x = allocate(&BigInt_Type, size);
    if (!x) return NULL;
    words_of(x)[size - 1] = is_signed && top >= 0x80 ? WORD_MAX : 0;
    PyThreadState *saved = begin_linear_pass(size);
    copy_bytes((uint8_t *)words_of(x), data, length, big_endian);
    end_linear_pass(saved);
    return limited(finish(x));
}

PyObject *bigint_from_bytes(PyObject *type, PyObject *arguments, PyObject *keywords) {
    PyObject *source, *order = NULL;
    int is_signed = 0;
    bool big_endian;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "O|U$p:from_bytes",
                                     (char *[]){"bytes", "byteorder", "signed", NULL}, &source,
                                     &order, &is_signed) ||
        !parse_byte_order(order, &big_endian))
        return NULL;
    PyObject *x = PyObject_Bytes(source);
    if (x) Py_SETREF(x, read_bytes(x, big_endian, is_signed));
    if (x && type != (PyObject *)&BigInt_Type) Py_SETREF(x, PyObject_CallOneArg(type, x));
    return x;
}

static PyObject *shortest_bytes(PyObject *Py_UNUSED(module), PyObject *x) {
    if (!is_bigint(x)) return PyErr_Format(PyExc_TypeError, "expected a BigInt");
    return write_bytes(x, value_bits(x) / 8 + 1, false);
}

PyMethodDef bytes_functions[] = {
    {"shortest_bytes", shortest_bytes, METH_O, NULL},
    {0},
};

/* Lends a BigInt's limbs to NumPy. If BigInt had a buffer, NumPy would take it for a sequence. */

typedef struct {
    PyObject_HEAD
    PyObject *owner;
} LimbBuffer;

static int get_limb_buffer(PyObject *self, Py_buffer *buffer, int flags) {
    PyObject *x = ((LimbBuffer *)self)->owner;
    return PyBuffer_FillInfo(buffer, self, words_of(x), (Py_ssize_t)(value_bits(x) / 16 + 1) * 2, 1,
                             flags);
}

static void free_limb_buffer(PyObject *self) {
    Py_DECREF(((LimbBuffer *)self)->owner);
    PyObject_Free(self);
}

PyTypeObject LimbBuffer_Type = {
    .ob_base = {PyObject_HEAD_INIT(NULL) 0},
    .tp_name = "bigint._core.LimbBuffer",
    .tp_basicsize = sizeof(LimbBuffer),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = free_limb_buffer,
    .tp_as_buffer = &(PyBufferProcs){.bf_getbuffer = get_limb_buffer},
};

PyObject *bigint_limbs(PyObject *x, void *Py_UNUSED(ignored)) {
    LimbBuffer *buffer = PyObject_New(LimbBuffer, &LimbBuffer_Type);
    if (!buffer) return NULL;
    buffer->owner = Py_NewRef(x);
    PyObject *limbs = CALL_HOOK(limbs, 0, (PyObject *)buffer);
    Py_DECREF(buffer);
    return limbs;
}
