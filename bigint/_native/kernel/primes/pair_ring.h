/* As word_ring.h, for an odd modulus of up to two words. A residue stands for x 2^128. */
#ifndef BI_PAIR_RING_H
#define BI_PAIR_RING_H

#include "kernel/word.h"

typedef struct {
    double_word modulus, inverse, one;
} bi_pair_ring;

INLINE bi_pair_ring bi_pair_ring_of(double_word modulus) {
    BI_ASSERT(modulus > 1);
    double_word inverse = -negated_inverse((word)modulus);
    return (bi_pair_ring){modulus, inverse * (2 - modulus * inverse), -modulus % modulus};
}

INLINE double_word bi_pair_ring_subtract(bi_pair_ring ring, double_word a, double_word b) {
    word borrow = -(word)(a < b);
    __asm__("" : "+r"(borrow)); /* or else the compiler makes a branch of it */
    return a - b + join_words(high_word(ring.modulus) & borrow, (word)ring.modulus & borrow);
}

INLINE double_word bi_pair_ring_add(bi_pair_ring ring, double_word a, double_word b) {
    return bi_pair_ring_subtract(ring, a, ring.modulus - b);
}

/* Returns the high half of a b. */
INLINE double_word bi_multiply_pairs(double_word *low, double_word a, double_word b) {
    double_word bottom = (double_word)(word)a * (word)b;
    double_word first = (double_word)high_word(a) * (word)b + high_word(bottom);
    double_word second = (double_word)(word)a * high_word(b) + (word)first;
    *low = join_words((word)second, (word)bottom);
    return (double_word)high_word(a) * high_word(b) + high_word(first) + high_word(second);
}

INLINE double_word bi_pair_ring_multiply(bi_pair_ring ring, double_word a, double_word b) {
    double_word low, high = bi_multiply_pairs(&low, a, b);
    double_word multiple = bi_multiply_pairs(&low, low * ring.inverse, ring.modulus);
    return bi_pair_ring_subtract(ring, high, multiple);
}

INLINE double_word bi_pair_ring_multiply_subtract(bi_pair_ring ring, double_word a, double_word b,
                                                  double_word c) {
    return bi_pair_ring_subtract(ring, bi_pair_ring_multiply(ring, a, b), c);
}

#endif
