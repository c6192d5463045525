/* Newton's first steps towards a root, in registers. */
#include "kernel/roots/estimate.h"

#define POINT 126 /* f is held as f 2^POINT */
#define FIRST_STEP_BITS 74

/* The number mantissa 2^(exponent - 127), with the mantissa's top bit set. */
typedef struct {
    double_word mantissa;
    signed_word exponent;
} wide_float;

/* Requires a high word other than 0. */
INLINE wide_float normalized(double_word mantissa, signed_word exponent) {
    int shift = __builtin_clzll(high_word(mantissa));
    return (wide_float){mantissa << shift, exponent - shift};
}

/* It is short by under 3 units in at least 2^126, so by under a relative 2^-124. */
INLINE wide_float times(wide_float a, wide_float b) {
    word a_high = high_word(a.mantissa), b_high = high_word(b.mantissa);
    double_word product = (double_word)a_high * b_high +
                          high_word((double_word)a_high * (word)b.mantissa) +
                          high_word((double_word)b_high * (word)a.mantissa);
    return normalized(product, a.exponent + b.exponent + 1);
}

/* y + y (x / y^n - 1) / n. For n < 2^16 it turns a relative error d < 2^-45 into under
 * 2^15 d^2 from the method, d / 2^48 from the doubles and 2^-123 from the cuts. */
static double_word newton_step(double_word y, wide_float x, size_t n) {
    const wide_float base = normalized(y, 127 - POINT);
    wide_float power = base;
    for (unsigned bit = word_bit_length(n) - 1; bit-- > 0;) {
        power = times(power, power);
        if (n >> bit & 1) power = times(power, base);
    }
    signed_word gap = power.exponent - x.exponent;
    BI_ASSERT(-1 <= gap && gap <= 1);
    signed_double_word excess =
        (signed_double_word)((x.mantissa >> (2 + gap)) - (power.mantissa >> 2));
    double ratio = (double)(signed_word)(y >> 65) /
                   ((double)(signed_word)(power.mantissa >> 67) * (double)(signed_word)n);
    return y + (double_word)(signed_double_word)((double)excess * ratio);
}

/* The relative error goes from 2^-46 to under 2^-76, and then to under 2^-122. As f < 2, each is
 * under 1/2 of the last place that it serves. */
double_word bi_refined_mantissa(bi_natural a, bi_logarithm x, size_t n, size_t precision) {
    BI_ASSERT(precision <= bi_refined_bits(n) && a.size > 2);
    double_word y = join_words((word)(bi_root_mantissa(x, n) * 0x1p62), 0);
    if (precision > BI_ESTIMATE_BITS) {
        wide_float scaled = {join_words(bi_bits_at(a, x.whole - 63), bi_bits_at(a, x.whole - 127)),
                             (signed_word)(x.whole % n)};
        y = newton_step(y, scaled, n);
        if (precision > FIRST_STEP_BITS) y = newton_step(y, scaled, n);
    }
    return y >> (POINT - precision);
}
