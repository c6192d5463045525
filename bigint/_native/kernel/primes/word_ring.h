/* Montgomery arithmetic modulo one odd word. A residue stands for x 2^64, and is always below the
 * modulus, so equal values have equal residues. Nothing here branches on a residue. */
#ifndef BI_WORD_RING_H
#define BI_WORD_RING_H

#include "kernel/word.h"

typedef struct {
    word modulus;
    word inverse; /* 1/modulus modulo 2^64 */
    word one;
} bi_word_ring;

INLINE bi_word_ring bi_word_ring_of(word modulus) {
    BI_ASSERT(modulus > 1);
    return (bi_word_ring){modulus, -negated_inverse(modulus), -modulus % modulus};
}

/* b may also be the modulus itself. */
INLINE word bi_word_ring_subtract(bi_word_ring ring, word a, word b) {
    return a - b + (ring.modulus & -(word)(a < b));
}

INLINE word bi_word_ring_add(bi_word_ring ring, word a, word b) {
    return bi_word_ring_subtract(ring, a, ring.modulus - b);
}

/* a b - c. The multiple of the modulus has the product's low word, so only the high words differ.
 * c is taken off while that multiple is being formed, and so adds no latency. */
INLINE word bi_word_ring_multiply_subtract(bi_word_ring ring, word a, word b, word c) {
    double_word product = (double_word)a * b;
    word multiple = high_word((double_word)((word)product * ring.inverse) * ring.modulus);
    return bi_word_ring_subtract(ring, bi_word_ring_subtract(ring, high_word(product), c),
                                 multiple);
}

INLINE word bi_word_ring_multiply(bi_word_ring ring, word a, word b) {
    return bi_word_ring_multiply_subtract(ring, a, b, 0);
}

#endif
