/* Square roots of natural numbers, rounded down. The estimates in floating point allow each
 * operation a relative error of 2^-52, so they hold in any rounding mode. */
#ifndef BI_SQRT_H
#define BI_SQRT_H

#include "kernel/context.h"
#include "kernel/natural.h"

#include <math.h>

/* The estimate is off by under 2^-19, and is lowered by more than that. So its floor is the root,
 * or one less. */
INLINE word bi_sqrt_word(word *remainder, word x) {
    word root = (word)(signed_word)(sqrt((double)x) - 0x1p-16), rest = x - root * root;
    bool too_low = rest > 2 * root;
    *remainder = too_low ? rest - (2 * root + 1) : rest;
    return root + too_low;
}

/* For x >= 2^126. The estimate is off by under 2^13, and starts 2^14 lower. From a distance of
 * d < 2^15, Newton's step is off by under 2^-32, with its cuts and roundings. It is
 * lowered by more than that, so its floor gives the root, or one less. */
INLINE word bi_sqrt_normalized_pair(double_word *remainder, double_word x) {
    BI_ASSERT(high_word(x) >> (WORD_BITS - 2));
    double quarter = sqrt((double)(signed_word)(high_word(x) >> 1) * 0x1p61);
    word root = ((word)(signed_word)quarter << 2) - (1 << 14);
    signed_word excess = (signed_word)((x - (double_word)root * root) >> 20);
    root += (word)(signed_word)((double)excess * (0x1p17 / quarter) - 0x1p-20);
    double_word rest = x - (double_word)root * root, twice = (double_word)root * 2;
    if (UNLIKELY(rest > twice)) {
        rest -= twice + 1;
        root++;
    }
    *remainder = rest;
    return root;
}

INLINE word bi_sqrt_pair(double_word *remainder, double_word x) {
    if (high_word(x) == 0) {
        word rest, root = bi_sqrt_word(&rest, (word)x);
        *remainder = rest;
        return root;
    }
    unsigned shift = (unsigned)__builtin_clzll(high_word(x)) / 2;
    word root = bi_sqrt_normalized_pair(remainder, x << 2 * shift) >> shift;
    *remainder = x - (double_word)root * root;
    return root;
}

/* Requires a.size >= 3. The root gets (a.size + 1) / 2 words and the remainder one more; either may
 * be NULL, and a root alone is quicker. `exact` tells whether the remainder is 0. */
bi_status bi_sqrt(bi_context *, word *root, word *remainder, bool *exact, bi_natural a);

#endif
