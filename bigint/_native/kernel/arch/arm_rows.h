/* The runs of rows.h for 64-bit Arm. There are registers enough to treat each 8 words of a run as a
 * window that takes one step. */
#ifndef BI_ARM_ROWS_H
#define BI_ARM_ROWS_H

#include "kernel/arch/window.h"

typedef enum { RUN_STORED, RUN_ADDED, RUN_SUBTRACTED } run_kind;

/* All of `a` is read before r is written, so the two may be the same. */
INLINE word window_run(word *r, const word *a, const size_t width, word m, word carry,
                       const run_kind kind) {
    const bool subtract = kind == RUN_SUBTRACTED;
    word window[WINDOW_WORDS];
    for_unrolled (size_t k = 0; k < width; k++) window[k] = kind == RUN_STORED ? a[k] * m : r[k];
    word top = kind == RUN_STORED ? 0 : take_low_halves(window, width, a, m, subtract);
    r[0] = take_high_halves(window, top, width, a, m, carry, subtract);
    for_unrolled (size_t k = 1; k < width; k++) r[k] = window[k - 1];
    return subtract ? -window[width - 1] : window[width - 1];
}

#define DEFINE_RUN(name, kind)                                                       \
    INLINE word name(word *r, const word *a, const int length, word m, word carry) { \
        const int width = length < WINDOW_WORDS ? length : WINDOW_WORDS;             \
        BI_ASSERT(length % width == 0);                                              \
        for_unrolled (int i = 0; i < length; i += width)                             \
            carry = window_run(r + i, a + i, width, m, carry, kind);                 \
        return carry;                                                                \
    }

DEFINE_RUN(mul_run, RUN_STORED)
DEFINE_RUN(add_mul_run, RUN_ADDED)
DEFINE_RUN(sub_mul_run, RUN_SUBTRACTED)

#endif
