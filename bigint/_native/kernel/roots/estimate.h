/* Roots of any degree, as far as floating point gives them. */
#ifndef BI_ESTIMATE_H
#define BI_ESTIMATE_H

#include "kernel/natural.h"

#include <math.h>

/* The bits after the point that bi_root_mantissa gets right. */
#define BI_ESTIMATE_BITS 46

/* A binary logarithm, in two parts so that a long number loses no precision. */
typedef struct {
    size_t whole;
    double fraction;
} bi_logarithm;

/* Requires a > 0. */
INLINE bi_logarithm bi_logarithm_of(bi_natural a) {
    word top = a.words[a.size - 1], next = a.size > 1 ? a.words[a.size - 2] : 0;
    word leading = high_word(join_words(top, next) << __builtin_clzll(top));
    return (bi_logarithm){bi_bit_length(a) - 1,
                          log2((double)(signed_word)(leading >> 1) * 0x1p-62)};
}

/* The n-th root is f 2^(x.whole / n), with 1 <= f < 2. This is within 2^-46 of f, for n >= 2.
 *
 * Allow each of the four conversions and operations that can round a relative 2^-52, as in any
 * rounding mode, and log2 and exp2 eight units in the last place, where C libraries keep to one or
 * two. Then the exponent is off by under 6 / 2^52, and f by under 17 / 2^52. */
INLINE double bi_root_mantissa(bi_logarithm x, size_t n) {
    return exp2(((double)(signed_word)(x.whole % n) + x.fraction) / (double)(signed_word)n);
}

/* Whether the root is below 2^45, so that its estimate is off by under 1/4. */
INLINE bool bi_root_is_short(bi_logarithm x, size_t n) {
    return x.whole / n <= BI_ESTIMATE_BITS - 2;
}

/* For a short root: its floor, or one more. If the root is an integer, this is it, and `is_close`
 * is set. */
INLINE word bi_nearest_root(bool *is_close, bi_logarithm x, size_t n) {
    BI_ASSERT(bi_root_is_short(x, n));
    double scale = (double)((signed_word)1 << x.whole / n), root = bi_root_mantissa(x, n) * scale;
    signed_word nearest = (signed_word)(root + 0.5);
    *is_close = fabs(root - (double)nearest) <= scale / (double)((word)1 << BI_ESTIMATE_BITS);
    return (word)nearest;
}

/* The bits after the point that bi_refined_mantissa can give. */
INLINE size_t bi_refined_bits(size_t n) { return n < 1 << 16 ? 120 : BI_ESTIMATE_BITS; }

/* An integer within 2 of f 2^precision, for the n-th root of a, whose logarithm is x. */
double_word bi_refined_mantissa(bi_natural a, bi_logarithm x, size_t n, size_t precision);

#endif
