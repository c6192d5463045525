/* Square roots. The kernel's division stops short of Newton's method, so from `sqrt_newton` upwards
 * the steps of its recursion are taken here, on whole numbers. */
#include <Python.h>

#include "binding/functions/roots.h"
#include "kernel/roots/filters.h"
#include "kernel/roots/sqrt.h"

static bool root_of_pair(Root *result, double_word x, bool with_remainder) {
    double_word remainder;
    word root = bi_sqrt_pair(&remainder, x);
    result->exact = remainder == 0;
    return replace_steal(&result->root, from_word(root)) &&
           (!with_remainder || replace_steal(&result->remainder, from_pair(remainder)));
}

static bool root_in_kernel(Root *result, bi_natural x, bool with_remainder) {
    size_t size = (x.size + 1) / 2;
    OWNED *root = allocate(size + 1);
    OWNED *remainder = root && with_remainder ? allocate(size + 2) : NULL;
    if (!root || (with_remainder && !remainder)) return false;
    Call call;
    bi_status status = bi_sqrt(begin_call(&call), words_of(root),
                               remainder ? words_of(remainder) : NULL, &result->exact, x);
    return end_call(&call, status) &&
           replace_steal(&result->root, finish_magnitude_steal(false, take(&root))) &&
           (!with_remainder ||
            replace_steal(&result->remainder, finish_magnitude_steal(false, take(&remainder))));
}

/* x = x 2^count + low. */
static bool append(PyObject **x, size_t count, PyObject *low) {
    return replace_steal(x, shift_left(*x, count)) && replace_steal(x, add(*x, low));
}

/* Appends `count` bits of the source, from `start` upwards. */
static bool bring_down(PyObject **x, PyObject *source, size_t start, size_t count) {
    OWNED *bits = low_bits(source, start + count);
    return bits && (!start || replace_steal(&bits, shift_right(bits, start))) &&
           append(x, count, bits);
}

/* The sign of a - b^2, for a, b >= 0, if the top bits show it. Otherwise 0. */
static int compare_with_square(PyObject *a, PyObject *b) {
    enum { TOP_BITS = 31 };
    size_t cut = max_size(value_bits(b), TOP_BITS) - TOP_BITS;
    if (value_bits(a) > 2 * (cut + TOP_BITS)) return 1;
    word a_top = bi_bits_at(natural_of(a), 2 * cut), b_top = bi_bits_at(natural_of(b), cut);
    return a_top >= (b_top + 1) * (b_top + 1) ? 1 : a_top < b_top * b_top ? -1 : 0;
}

/* The root of the top half is at least 2^k, so Newton's step from it is too high by less than 1,
 * and never too low. What its division leaves, less the square of the step, is the remainder. */
static bool root_by_halves(Root *result, PyObject *x, bool with_remainder) {
    size_t k = (value_bits(x) - 1) / 4;
    ROOT top = {0};
    OWNED *step = NULL;
    OWNED *rest = NULL;
    OWNED *operand = shift_right(x, 2 * k);
    if (!operand || !square_root(&top, operand, true) || !bring_down(&top.remainder, x, k, k) ||
        !replace_steal(&operand, shift_left(top.root, 1)) ||
        !divide(&step, &rest, top.remainder, operand, FLOOR) || !bring_down(&rest, x, 0, k) ||
        !append(&top.root, k, step))
        return false;
    int sign = with_remainder ? 0 : compare_with_square(rest, step);
    if (sign == 0) {
        if (!replace_steal(&operand, multiply(step, step)) ||
            !replace_steal(&rest, subtract(rest, operand)))
            return false;
        sign = is_negative(rest) ? -1 : !is_zero(rest);
    }
    result->exact = sign == 0;
    if (!replace_steal(&result->root, sign < 0 ? add_small(top.root, -1) : Py_NewRef(top.root)))
        return false;
    if (!with_remainder) return true;
    if (sign < 0 && !(replace_steal(&rest, add(rest, top.root)) &&
                      replace_steal(&rest, add(rest, result->root))))
        return false;
    return replace_steal(&result->remainder, take(&rest));
}

INLINE bool suits_kernel(bi_natural x) {
    return x.size <= FIXED_WORDS || x.size < threshold(BI_sqrt_newton);
}

bool square_root(Root *result, PyObject *x, bool with_remainder) {
    double_word pair;
    if (read_pair(x, &pair)) return root_of_pair(result, pair, with_remainder);
    bi_natural a = natural_of(x);
    return suits_kernel(a) ? root_in_kernel(result, a, with_remainder)
                           : root_by_halves(result, x, with_remainder);
}

/* Filters turn most numbers away; only an exact root lets one in. */
bool is_square(bool *answer, PyObject *x) {
    *answer = false;
    if (is_negative(x) || !bi_ends_like_square(words_of(x)[0])) return true;
    double_word pair, remainder;
    if (read_pair(x, &pair)) {
        bi_sqrt_pair(&remainder, pair);
        *answer = remainder == 0;
        return true;
    }
    bi_natural a = natural_of(x);
    PyThreadState *saved = begin_linear_pass(a.size);
    bool is_likely = bi_has_square_residues(a);
    end_linear_pass(saved);
    if (!is_likely) return true;
    Call call;
    if (suits_kernel(a)) return end_call(&call, bi_sqrt(begin_call(&call), NULL, NULL, answer, a));
    ROOT result = {0};
    if (!root_by_halves(&result, x, false)) return false;
    *answer = result.exact;
    return true;
}
