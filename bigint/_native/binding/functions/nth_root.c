/* Roots of any degree, by Newton's method from a floating estimate, doubling the precision at each
 * step. The work is on numbers as long as the root. Only a root that is too close to an integer for
 * its guard bits to tell is raised to the full power. */
#include <Python.h>

#include "binding/functions/roots.h"
#include "kernel/roots/estimate.h"

/* A product may be too short to look for signals itself, and yet a power has dozens of them. */
#define SIGNAL_CHECK_BITS (1 << 16)

typedef struct {
    PyObject *x;
    size_t n;
    PyObject *degree; /* n, if x has more than two words */
    bi_logarithm logarithm;
} Radical;

/* The floor of x 2^shift. */
static PyObject *scaled(PyObject *x, signed_word shift) {
    return shift >= 0 ? shift_left(x, (size_t)shift) : shift_right(x, (size_t)-shift);
}

/* A number m, with m 2^exponent within a relative 2n / 2^bits of y^n. If it is cut, it keeps `bits`
 * bits. That costs a relative 2 / 2^bits, which each later squaring doubles. */
static PyObject *rounded_power(size_t *exponent, PyObject *y, size_t n, size_t bits) {
    OWNED *m = Py_NewRef(y);
    *exponent = 0;
    for (unsigned bit = word_bit_length(n) - 1; bit-- > 0;) {
        if (bits >= SIGNAL_CHECK_BITS && PyErr_CheckSignals() < 0) return NULL;
        if (!replace_steal(&m, multiply(m, m))) return NULL;
        if (n >> bit & 1 && !replace_steal(&m, multiply(m, y))) return NULL;
        *exponent *= 2;
        if (value_bits(m) < bits + WORD_BITS) continue;
        size_t cut = value_bits(m) - bits;
        if (!replace_steal(&m, shift_right(m, cut))) return NULL;
        *exponent += cut;
    }
    return take(&m);
}

/* Newton's step (x - y^n) / (n y^(n - 1)), from y with `half` bits after the point, in units of the
 * last of `precision` bits. For an even n, both parts are multiplied by y, as y^n takes fewer
 * products than y^(n - 1). Even y^2 has precision + 8 bits. */
static PyObject *newton_step(const Radical *radical, PyObject *y, size_t half, size_t precision) {
    const size_t n = radical->n, whole = radical->logarithm.whole / n;
    size_t exponent;
    OWNED *even_power = rounded_power(&exponent, y, n - n % 2, precision + 8);
    if (!even_power) return NULL;
    OWNED *y_to_n = n % 2 ? multiply(even_power, y) : Py_NewRef(even_power);
    if (!y_to_n) return NULL;
    OWNED *excess = scaled(radical->x, (signed_word)(n * (half - whole) - exponent));
    if (!excess || !replace_steal(&excess, subtract(excess, y_to_n)) ||
        (n % 2 == 0 && !replace_steal(&excess, multiply(excess, y))))
        return NULL;
    OWNED *divisor = shift_right(even_power, precision - half);
    if (!divisor || !replace_steal(&divisor, multiply(divisor, radical->degree))) return NULL;
    return floor_quotient(excess, divisor);
}

/* An integer within 2 of f 2^precision, where the root is f 2^whole and 1 <= f < 2.
 *
 * A step turns a relative error d into about n d^2 / 2, which `half` holds to 1/8 of the last
 * place. Cutting x and y^n costs under 1/16. The step is below 3 * 2^(precision - half), so cutting
 * its divisor costs under 1/16 too. Rounding down costs under 1. */
static PyObject *root_mantissa(const Radical *radical, size_t precision) {
    const size_t n = radical->n;
    if (precision <= bi_refined_bits(n))
        return from_pair(
            bi_refined_mantissa(natural_of(radical->x), radical->logarithm, n, precision));
    size_t half = (precision + word_bit_length(n)) / 2 + 3;
    BI_ASSERT(half < precision); /* or else x has over 2^44 bits */
    OWNED *y = root_mantissa(radical, half);
    OWNED *step = y ? newton_step(radical, y, half, precision) : NULL;
    return step && replace_steal(&y, shift_left(y, precision - half)) ? add(y, step) : NULL;
}

static bool find_remainder(Root *result, PyObject *x, size_t n) {
    OWNED *full_power = power(result->root, n);
    if (!full_power || !replace_steal(&result->remainder, subtract(x, full_power))) return false;
    result->exact = is_zero(result->remainder);
    return true;
}

/* With g guard bits, the full power is needed about 4 times in 2^g. The longer x is, the dearer
 * that is. The estimate plus 2 is above the true value, by less than 4. */
static bool root_by_newton(Root *result, const Radical *radical, bool with_remainder) {
    size_t guard = min_size(word_bit_length(radical->logarithm.whole) + 2, 24);
    OWNED *above = root_mantissa(radical, radical->logarithm.whole / radical->n + guard);
    if (!above || !replace_steal(&above, add_small(above, 2)) ||
        !replace_steal(&result->root, shift_right(above, guard)))
        return false;
    bool is_close = (words_of(above)[0] & (((word)1 << guard) - 1)) < 4;
    result->exact = false;
    if (!is_close && !with_remainder) return true;
    if (!find_remainder(result, radical->x, radical->n)) return false;
    if (!is_negative(result->remainder)) return true;
    Py_CLEAR(result->remainder);
    return replace_steal(&result->root, add_small(result->root, -1)) &&
           (!with_remainder || find_remainder(result, radical->x, radical->n));
}

/* Whether root^n <= x. If so, sets their difference. */
static bool power_fits(double_word *remainder, double_word x, word root, size_t n) {
    double_word product = root;
    for (unsigned bit = word_bit_length(n) - 1; bit-- > 0;) {
        if (high_word(product)) return false;
        product = (double_word)(word)product * (word)product;
        if (n >> bit & 1 && __builtin_mul_overflow(product, root, &product)) return false;
    }
    return !__builtin_sub_overflow(x, product, remainder);
}

static bool root_of_pair(Root *result, const Radical *radical, double_word x, bool with_remainder) {
    bool is_close;
    word root = bi_nearest_root(&is_close, radical->logarithm, radical->n);
    double_word remainder;
    while (!power_fits(&remainder, x, root, radical->n)) root--;
    result->exact = remainder == 0;
    return replace_steal(&result->root, from_word(root)) &&
           (!with_remainder || replace_steal(&result->remainder, from_pair(remainder)));
}

bool nth_root(Root *result, PyObject *x, size_t n, bool with_remainder) {
    if (n == 2) return square_root(result, x, with_remainder);
    if (n == 1 || n >= value_bits(x)) {
        result->exact = n == 1 || value_bits(x) <= 1;
        return replace_steal(&result->root, result->exact ? Py_NewRef(x) : from_small(1)) &&
               (!with_remainder || replace_steal(&result->remainder, subtract(x, result->root)));
    }
    Radical radical = {x, n, NULL, bi_logarithm_of(natural_of(x))};
    double_word pair;
    if (read_pair(x, &pair)) return root_of_pair(result, &radical, pair, with_remainder);
    OWNED *degree = from_word(n);
    radical.degree = degree;
    return degree && root_by_newton(result, &radical, with_remainder);
}
