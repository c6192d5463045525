/* Text to integer, by the rules of int(). */
#include "binding/operations.h"
#include "kernel/radix/radix.h"

#include <math.h>

#define NOT_A_DIGIT 0xFF
#define CHARACTERS_PER_POLL 65536

INLINE uint8_t digit_value(uint8_t character) {
    uint8_t decimal = character - '0', letter = (character | 0x20) - 'a';
    return decimal < 10 ? decimal : letter < 26 ? letter + 10 : NOT_A_DIGIT;
}

/* What is left of a text once its spaces, sign, prefix and leading zeros are read. */
typedef struct {
    const uint8_t *start, *end;
    unsigned base;
    bool negative;
} Literal;

static unsigned base_of_prefix(const Literal *literal) {
    if (literal->end - literal->start < 2 || literal->start[0] != '0') return 0;
    uint8_t letter = literal->start[1] | 0x20;
    return letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 0;
}

/* Returns whether the text is well formed so far. */
static bool read_frame(Literal *l) {
    while (l->start < l->end && Py_ISSPACE(*l->start)) l->start++;
    while (l->start < l->end && Py_ISSPACE(l->end[-1])) l->end--;
    if (l->start < l->end && (*l->start == '+' || *l->start == '-'))
        l->negative = *l->start++ == '-';

    unsigned prefixed = base_of_prefix(l);
    if (prefixed && (l->base == 0 || l->base == prefixed)) {
        l->base = prefixed;
        l->start += 2;
        if (l->start < l->end && *l->start == '_') l->start++;
    }
    if (l->start == l->end || *l->start == '_' || l->end[-1] == '_') return false;

    const uint8_t *first = l->start;
    while (l->end - l->start > 1 && *l->start == '0') l->start += l->start[1] == '_' ? 2 : 1;
    if (*l->start == '_') return false;
    if (l->base != 0) return true;
    l->base = 10; /* without a prefix, only zero may start with 0 */
    return l->start == first || *l->start == '0';
}

/* Returns the largest value, which shows whether all were digits. The compiler vectorises it. */
static uint8_t translate(uint8_t *restrict digits, const uint8_t *restrict text, size_t count) {
    uint8_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        digits[i] = digit_value(text[i]);
        largest = digits[i] > largest ? digits[i] : largest;
    }
    return largest;
}

/* Sets `count` to 0 if the literal is not digits with single underscores between them. */
static bi_status read_digits(bi_context *context, uint8_t *digits, size_t *count, Literal l) {
    for (*count = 0; l.start < l.end;) {
        size_t length = min_size((size_t)(l.end - l.start), CHARACTERS_PER_POLL);
        BI_TRY(bi_spend(context, length));
        if (translate(digits + *count, l.start, length) < l.base) {
            *count += length, l.start += length;
            continue;
        }
        for (; length > 0; length--, l.start++) {
            if (*l.start == '_' && l.start[-1] != '_') continue;
            if ((digits[(*count)++] = digit_value(*l.start)) >= l.base) return *count = 0, BI_OK;
        }
    }
    return BI_OK;
}

static size_t least_bits(size_t digits, unsigned base) {
    return (size_t)((double)(digits - 1) * log2(base) * (1 - 0x1p-40)) + 1;
}

static size_t most_words(size_t digits, unsigned base) {
    return words_for_bits(least_bits(digits + 1, base)) + 1;
}

static PyObject *from_digits(const uint8_t *digits, size_t count, unsigned base, bool negative) {
    size_t size = most_words(count, base);
    PyObject *result = allocate(&BigInt_Type, size + 1);
    if (!result) return NULL;
    Call call;
    bi_status status =
        bi_from_digits(begin_call(&call), words_of(result), size, digits, count, base);
    return end_with_magnitude(&call, status, result, negative);
}

static PyObject *from_many_digits(PyObject *digits, size_t count, const Literal *literal) {
    PyObject *shape = Py_BuildValue("nI", count, literal->base);
    if (!shape) return NULL;
    PyObject *result =
        CALL_HOOK(from_digits, 0, digits, PyTuple_GET_ITEM(shape, 0), PyTuple_GET_ITEM(shape, 1));
    Py_DECREF(shape);
    result = integer_from_hook(&BigInt_Type, result);
    if (result && literal->negative) Py_SETREF(result, negate(result));
    return result;
}

/* Returns NULL with no exception if the text is not an integer. */
static PyObject *parse_ascii(const void *text, size_t length, unsigned base) {
    Literal literal = {text, (const uint8_t *)text + length, base, false};
    if (!read_frame(&literal)) return NULL;
    length = (size_t)(literal.end - literal.start), base = literal.base;
    /* Up to half may be underscores. This refuses a huge text before it is read. */
    if (length > CHARACTERS_PER_POLL && !within_limit(least_bits((length + 1) / 2, base)))
        return NULL;
    PyObject *digits = new_bytes(length);
    if (!digits) return NULL;
    uint8_t *values = (uint8_t *)PyBytes_AS_STRING(digits);

    Call call;
    size_t count;
    PyObject *result = NULL;
    if (end_call(&call, read_digits(begin_call(&call), values, &count, literal)) && count > 0 &&
        within_limit(least_bits(count, base))) {
        bool direct = is_power_of_two(base) ||
                      most_words(count, base) - 1 < bi_threshold(&call.context, BI_from_text);
        result = direct ? from_digits(values, count, base, literal.negative)
                        : from_many_digits(digits, count, &literal);
    }
    Py_DECREF(digits);
    return result;
}

/* Other scripts' digits and spaces count as their ASCII equals. */
static PyObject *parse_unicode(PyObject *text, unsigned base) {
    size_t length = (size_t)PyUnicode_GET_LENGTH(text);
    if (PyUnicode_IS_ASCII(text)) return parse_ascii(PyUnicode_DATA(text), length, base);
    uint8_t *ascii = bi_allocate(length);
    if (!ascii) return PyErr_NoMemory();
    Call call;
    bi_context *context = begin_call(&call);
    bi_status status = BI_OK;
    for (size_t i = 0; i < length && status == BI_OK; i++, status = bi_spend(context, 8)) {
        Py_UCS4 character =
            PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), (Py_ssize_t)i);
        int decimal = character < 128 ? -1 : Py_UNICODE_TODECIMAL(character);
        ascii[i] = character < 128                 ? (uint8_t)character
                   : decimal >= 0                  ? (uint8_t)('0' + decimal)
                   : Py_UNICODE_ISSPACE(character) ? ' '
                                                   : '?';
    }
    PyObject *result = end_call(&call, status) ? parse_ascii(ascii, length, base) : NULL;
    bi_release(ascii);
    return result;
}

#define SHOWN_CHARACTERS 200

static PyObject *invalid_literal(PyObject *beginning, int base) {
    if (beginning)
        PyErr_Format(PyExc_ValueError, "invalid literal for int() with base %d: %.200R", base,
                     beginning);
    Py_XDECREF(beginning);
    return NULL;
}

/* A buffer that another thread could change is copied first. */
PyObject *parse_text(PyObject *text, int base) {
    if (PyUnicode_Check(text)) {
        PyObject *result = parse_unicode(text, (unsigned)base);
        if (result || PyErr_Occurred()) return result;
        return invalid_literal(PyUnicode_Substring(text, 0, SHOWN_CHARACTERS), base);
    }
    PyObject *bytes = PyBytes_FromObject(text);
    if (!bytes) return NULL;
    const char *start = PyBytes_AS_STRING(bytes);
    PyObject *result = parse_ascii(start, (size_t)PyBytes_GET_SIZE(bytes), (unsigned)base);
    if (!result && !PyErr_Occurred())
        invalid_literal(
            PyBytes_FromStringAndSize(start, Py_MIN(PyBytes_GET_SIZE(bytes), SHOWN_CHARACTERS)),
            base);
    Py_DECREF(bytes);
    return result;
}

static PyObject *from_digits_basecase(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *digits;
    Py_ssize_t start, stop;
    int base;
    if (!PyArg_ParseTuple(arguments, "Snni", &digits, &start, &stop, &base)) return NULL;
    if (start < 0 || start > stop || stop > PyBytes_GET_SIZE(digits) || base < 2 ||
        base > BI_MAX_BASE)
        return PyErr_Format(PyExc_ValueError, "bad range or base");
    return from_digits((const uint8_t *)PyBytes_AS_STRING(digits) + start, (size_t)(stop - start),
                       (unsigned)base, false);
}

PyMethodDef parse_functions[] = {
    {"from_digits_basecase", from_digits_basecase, METH_VARARGS, NULL},
    {0},
};
