/* The format mini-language, for the integer presentation types. Whatever else there is, and
 * whatever is not valid, goes to Python. */
#include <Python.h>

#include "binding/text/text.h"

/* [[fill]align][sign][#][0][width][separator][kind] */
typedef struct {
    Py_UCS4 fill, align, sign, separator, kind;
    bool alternate;
    size_t width;
    unsigned base;
} Specification;

typedef struct {
    PyObject *text;
    Py_ssize_t position;
} Cursor;

#define END_OF_TEXT ((Py_UCS4) - 1)

INLINE Py_UCS4 peek(const Cursor *cursor, Py_ssize_t ahead) {
    Py_ssize_t position = cursor->position + ahead;
    if (position >= PyUnicode_GET_LENGTH(cursor->text)) return END_OF_TEXT;
    return PyUnicode_READ_CHAR(cursor->text, position);
}

INLINE bool is_among(Py_UCS4 character, const char *choices) {
    while (*choices && (Py_UCS4)*choices != character) choices++;
    return *choices;
}

/* Takes the next character if it is one of the choices, and else returns 0. */
INLINE Py_UCS4 accept(Cursor *cursor, const char *choices) {
    Py_UCS4 character = peek(cursor, 0);
    if (!is_among(character, choices)) return 0;
    cursor->position++;
    return character;
}

INLINE int decimal_value(Py_UCS4 character) {
    if (character < 128) return Py_ISDIGIT(character) ? (int)(character - '0') : -1;
    return character == END_OF_TEXT ? -1 : Py_UNICODE_TODECIMAL(character);
}

/* Returns whether it is a valid specification for an integer. The width is read in any case. */
static bool read_specification(Specification *s, PyObject *text) {
    Cursor cursor = {text, 0};
    bool has_fill = is_among(peek(&cursor, 1), "<>=^");
    *s = (Specification){.fill = has_fill ? peek(&cursor, 0) : ' '};
    cursor.position += has_fill;
    s->align = accept(&cursor, "<>=^");
    s->sign = accept(&cursor, "+- ");
    bool for_floats = accept(&cursor, "z");
    s->alternate = accept(&cursor, "#");
    if (!has_fill && accept(&cursor, "0")) {
        s->fill = '0';
        if (!s->align) s->align = '=';
    }
    for (; decimal_value(peek(&cursor, 0)) >= 0; cursor.position++) {
        size_t digit_value = (size_t)decimal_value(peek(&cursor, 0));
        if (s->width > (PY_SSIZE_T_MAX - digit_value) / 10) {
            s->width = 0; /* int refuses it */
            return false;
        }
        s->width = 10 * s->width + digit_value;
    }
    s->separator = accept(&cursor, ",_");
    /* From 3.14 on, int accepts a separator for the fraction that it does not have. */
    bool groups_fraction =
        PY_VERSION_HEX >= 0x030E0000 && peek(&cursor, 0) == '.' && is_among(peek(&cursor, 1), ",_");
    cursor.position += 2 * groups_fraction;
    s->kind = accept(&cursor, "dnboxX");
    s->base = s->kind == 'b' ? 2 : s->kind == 'o' ? 8 : is_among(s->kind, "xX") ? 16 : 10;
    bool may_group = s->kind != 'n' && (s->base == 10 || s->separator != ',');
    return peek(&cursor, 0) == END_OF_TEXT && !for_floats &&
           (may_group || !(s->separator || groups_fraction));
}

/* Groups of digits, from the right. The last size repeats, and 0 leaves the rest in one piece. */
typedef struct {
    PyObject *separator;
    const uint8_t *sizes;
    size_t size_count;
} Grouping;

/* Lays out the digits from the right, with zeros before them until they fill `room`, and returns
 * their length. Unless `text` is NULL, it also writes them there, up to `end`. */
static size_t lay_out(PyObject *text, size_t end, const char *digits, size_t count, size_t room,
                      const Grouping *grouping) {
    size_t length = 0, separator_length = (size_t)PyUnicode_GET_LENGTH(grouping->separator);
    for (size_t group = 0;; group++) {
        size_t size = grouping->sizes[min_size(group, grouping->size_count - 1)];
        size_t wanted = max_size(max_size(count, room - min_size(room, length)), 1);
        size_t taken = size ? min_size(size, wanted) : wanted;
        for (size_t i = 1; text && i <= taken; i++)
            PyUnicode_WRITE(PyUnicode_KIND(text), PyUnicode_DATA(text),
                            (Py_ssize_t)(end - length - i),
                            i <= count ? (Py_UCS4)digits[count - i] : '0');
        count -= min_size(count, taken);
        length += taken;
        if (count == 0 && length >= room) return length;
        length += separator_length;
        for (size_t i = 0; text && i < separator_length; i++)
            PyUnicode_WRITE(PyUnicode_KIND(text), PyUnicode_DATA(text),
                            (Py_ssize_t)(end - length + i),
                            PyUnicode_READ_CHAR(grouping->separator, (Py_ssize_t)i));
    }
}

static size_t write_prefix(char *prefix, const Specification *s, bool negative) {
    size_t length = 0;
    if (negative) prefix[length++] = '-';
    else if (s->sign == '+' || s->sign == ' ') prefix[length++] = (char)s->sign;
    if (s->alternate && s->base != 10) {
        prefix[length++] = '0';
        prefix[length++] = (char)s->kind;
    }
    return length;
}

static void write_ascii(PyObject *text, size_t start, const char *characters, size_t count) {
    if (PyUnicode_KIND(text) == PyUnicode_1BYTE_KIND) {
        memcpy(PyUnicode_1BYTE_DATA(text) + start, characters, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        PyUnicode_WRITE(PyUnicode_KIND(text), PyUnicode_DATA(text), (Py_ssize_t)(start + i),
                        (Py_UCS4)characters[i]);
}

/* `number` is the text of the number with its minus sign, and `grouping` may be NULL. */
static PyObject *decorate(PyObject *number, const Specification *s, const Grouping *grouping) {
    const char *digits = PyUnicode_DATA(number);
    bool negative = digits[0] == '-';
    size_t count = (size_t)PyUnicode_GET_LENGTH(number) - negative;
    digits += negative;
    char prefix[3];
    size_t prefix_length = write_prefix(prefix, s, negative);
    size_t room = s->width - min_size(s->width, prefix_length);
    size_t zero_room = s->fill == '0' && s->align == '=' ? room : 0; /* such zeros are grouped */
    size_t body = grouping ? lay_out(NULL, 0, digits, count, zero_room, grouping) : count;
    size_t padding = room - min_size(room, body), length = prefix_length + padding + body;
    if (length == count + negative) return Py_NewRef(number);

    /* A string's width must be no more than its widest character needs. */
    bool separated = grouping && grouping->sizes[0] && body > grouping->sizes[0];
    Py_UCS4 widest = Py_MAX(padding ? s->fill : 0,
                            separated ? PyUnicode_MAX_CHAR_VALUE(grouping->separator) : 0);
    if (!bi_admit(widest < 256 ? length : 4 * length)) return PyErr_NoMemory();
    OWNED *text = PyUnicode_New((Py_ssize_t)length, Py_MAX(widest, 127));
    if (!text || (padding && PyUnicode_Fill(text, 0, (Py_ssize_t)length, s->fill) < 0)) return NULL;
    size_t after = s->align == '<' ? padding : s->align == '^' ? padding - padding / 2 : 0;
    write_ascii(text, s->align == '=' ? 0 : padding - after, prefix, prefix_length);
    if (grouping) lay_out(text, length - after, digits, count, zero_room, grouping);
    else write_ascii(text, length - after - count, digits, count);
    return take(&text);
}

static PyObject *decorate_by_locale(PyObject *number, const Specification *s) {
    OWNED *conventions = call_hook("locale_grouping", NULL, 0);
    Grouping grouping;
    PyObject *sizes;
    if (!conventions || !PyArg_ParseTuple(conventions, "US", &grouping.separator, &sizes))
        return NULL;
    grouping.sizes = (const uint8_t *)PyBytes_AS_STRING(sizes);
    grouping.size_count = (size_t)PyBytes_GET_SIZE(sizes);
    return decorate(number, s, grouping.size_count ? &grouping : NULL);
}

/* Padding counts against max_bits at 8 bits a character. The number's own text does not, and it has
 * at most two characters a bit, with separators, and a few for the prefix. */
static bool width_is_allowed(PyObject *x, size_t width) {
    if (LIKELY(width <= 2 * value_bits(x) + 8)) return true;
    size_t bounded = min_size(width, GREATEST_MAX_BITS);
    return within_limit(8 * bounded) && product_fits_memory(4 * bounded);
}

PyObject *bigint_format(PyObject *x, PyObject *specification) {
    if (!PyUnicode_Check(specification))
        return PyErr_Format(PyExc_TypeError, "__format__() argument must be str, not %s",
                            Py_TYPE(specification)->tp_name);
    if (PyUnicode_GET_LENGTH(specification) == 0) return PyObject_Str(x);
    Specification s;
    bool for_integers = read_specification(&s, specification);
    if (!width_is_allowed(x, s.width)) return NULL;
    if (!for_integers) return ALGORITHM("format_otherwise", x, specification);

    OWNED *number = to_text(x, s.base);
    if (!number || (s.kind == 'X' && !replace_steal(&number, in_capitals(number)))) return NULL;
    if (s.kind == 'n') return decorate_by_locale(number, &s);
    if (!s.separator) return decorate(number, &s, NULL);
    OWNED *separator = PyUnicode_FromOrdinal((int)s.separator);
    if (!separator) return NULL;
    return decorate(number, &s, &(Grouping){separator, &(uint8_t){s.base == 10 ? 3 : 4}, 1});
}
