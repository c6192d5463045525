/* Choices that take no branch. */
#ifndef BI_MASKS_H
#define BI_MASKS_H

#include "kernel/arch/carries.h"

/* All ones for the bit 1, and 0 for 0. The compiler is not told that there are only two values, so
 * it cannot turn a use of the mask back into a branch. */
INLINE word bi_mask_of(word bit) {
    word mask = -bit;
    __asm__("" : "+r"(mask));
    return mask;
}

/* r -= m if the bit is 1. `scratch` has `size` words. */
INLINE void bi_subtract_if(word bit, word *r, const word *m, size_t size, word *restrict scratch) {
    word mask = bi_mask_of(bit);
    for (size_t i = 0; i < size; i++) scratch[i] = m[i] & mask;
    bi_sub_same_inline(r, r, scratch, size);
}

#endif
