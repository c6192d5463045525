/* Long division, one quotient word a row. The word is the quotient of the top three words by the
 * top two, which is never too low and at most one too high (Knuth, TAOCP, section 4.3.1, Algorithm
 * D). */
#include "kernel/div/div.h"

/* (2^192 - 1) / high:low - 2^64, rounded down. The reciprocal of `high` alone is not smaller, so it
 * is lowered until (2^64 + v) high:low fits three words; that takes at most four steps. */
word bi_reciprocal_of_pair(word high, word low) {
    BI_ASSERT(high >> (WORD_BITS - 1));
    word v = bi_prepare_divisor(high).reciprocal;
    /* The top two words of (2^64 + v) high:low, less 2^128. The first product is within `high` of
     * 2^128, so its low word tells all. */
    signed_double_word excess =
        (signed_double_word)(v * high) - ((signed_double_word)1 << WORD_BITS);
    double_word low_part = (double_word)v * low;
    excess += (signed_double_word)low + high_word(low_part);
    for (word lowest = (word)low_part; excess >= 0; v--) {
        excess -= (signed_double_word)high + (lowest < low);
        lowest -= low;
    }
    return v;
}

/* Divides top:next by d, and leaves the remainder in top (Moller and Granlund, "Improved division
 * by invariant integers", Algorithm 5). */
INLINE word divide_three_by_two(double_word *top, word next, double_word d, word reciprocal) {
    BI_ASSERT(*top < d);
    double_word estimate = (double_word)high_word(*top) * reciprocal + *top;
    word quotient = high_word(estimate);
    double_word rest = join_words((word)*top - quotient * high_word(d), next) -
                       (double_word)quotient * (word)d - d;
    word too_high = -(word)(high_word(rest) >= (word)estimate);
    quotient += 1 + too_high;
    rest += join_words(high_word(d) & too_high, (word)d & too_high);
    if (UNLIKELY(rest >= d)) {
        __asm__ volatile(""); /* keeps this a branch */
        quotient++;
        rest -= d;
    }
    *top = rest;
    return quotient;
}

bi_status bi_div_schoolbook(bi_context *context, word *q, size_t q_size, word *u, const word *d,
                            size_t d_size, word reciprocal) {
    BI_ASSERT(d_size >= 2 && d[d_size - 1] >> (WORD_BITS - 1));
    BI_ASSERT(bi_compare(u + q_size, d, d_size) < 0);
    const bi_word_loops *loops = bi_active.words;
    const size_t rest = d_size - 2;
    const double_word d_top = join_words(d[rest + 1], d[rest]);
    double_word top = join_words(u[q_size + rest + 1], u[q_size + rest]);
    for (size_t i = q_size; i-- > 0;) {
        BI_TRY(bi_spend(context, d_size + 8)); /* the row, and 8 for its estimate */
        word *row = u + i;
        if (UNLIKELY(top == d_top)) {
            /* The estimate would be 2^64. The true word is then 2^64 - 1. */
            row[rest + 1] = (word)top;
            q[i] = WORD_MAX;
            loops->sub_mul_row(row, d, d_size, WORD_MAX);
            top = join_words(row[rest + 1], row[rest]);
            continue;
        }
        word digit = divide_three_by_two(&top, row[rest], d_top, reciprocal);
        word borrow = digit ? loops->sub_mul_row(row, d, rest, digit) : 0;
        if (UNLIKELY(__builtin_sub_overflow(top, (double_word)borrow, &top))) {
            top += d_top + bi_add_same(row, row, d, rest);
            digit--;
        }
        q[i] = digit;
    }
    u[rest] = (word)top;
    u[rest + 1] = high_word(top);
    return BI_OK;
}
