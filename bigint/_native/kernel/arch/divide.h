/* The processor's own division of two words by one. */
#ifndef BI_ARCH_DIVIDE_H
#define BI_ARCH_DIVIDE_H

#include "kernel/word.h"

/* Divides remainder:low by d, which must exceed the remainder. C cannot promise that the quotient
 * fits a word, and so calls a library. */
INLINE word bi_divide_words(word *remainder, word low, word d) {
    BI_ASSERT(*remainder < d);
#ifdef __x86_64__
    __asm__("divq %[d]" : "+a"(low), "+d"(*remainder) : [d] "r"(d) : "cc");
    return low;
#else
    word quotient = (word)(join_words(*remainder, low) / d);
    *remainder = low - quotient * d;
    return quotient;
#endif
}

#endif
