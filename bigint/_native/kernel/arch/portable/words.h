/* Steps of the word loops in plain C, where the obvious expression compiles badly. */
#ifndef BI_PORTABLE_WORDS_H
#define BI_PORTABLE_WORDS_H

#include "kernel/word.h"

/* Returns the low word of a b + c + carry, which fits two, and leaves the high one as the carry.
 * GCC would widen each term to a double word, and keep those on the stack. */
INLINE word multiply_add(word a, word b, word c, word *carry) {
    double_word product = (double_word)a * b;
    word low = (word)product, high = high_word(product);
    low += c;
    high += low < c;
    low += *carry;
    high += low < *carry;
    *carry = high;
    return low;
}

/* Without the instruction, the builtin calls a library. Sums of ever wider fields need no call, and
 * so a loop of them goes into vectors. */
INLINE word ones_in(word x) {
#if defined(__POPCNT__) || defined(__aarch64__)
    return (word)__builtin_popcountll(x);
#else
    x -= x >> 1 & 0x5555555555555555;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    x = (x + (x >> 4)) & 0x0F0F0F0F0F0F0F0F;
    for_unrolled (int width = 8; width < WORD_BITS; width *= 2) x += x >> width;
    return x & 0x7F;
#endif
}

#endif
