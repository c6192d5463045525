/* The processor's own steps on two words. */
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

/* A double word as two. In a long chain of steps, GCC moves a __int128 through the stack. */
typedef struct {
    word high, low;
} word_pair;

INLINE word_pair pair_of(double_word x) { return (word_pair){high_word(x), (word)x}; }

/* Each returns the carry or the borrow. */
#ifdef __x86_64__
#define DEFINE_PAIR_STEP(name, first, second, builtin)                      \
    INLINE bool name(word_pair *x, word_pair y) {                           \
        bool carry;                                                         \
        __asm__(first " %[y_low], %[low]\n\t" second " %[y_high], %[high]"  \
                : [high] "+r"(x->high), [low] "+&r"(x->low), "=@ccc"(carry) \
                : [y_high] "re"(y.high), [y_low] "re"(y.low));              \
        return carry;                                                       \
    }
#else
#define DEFINE_PAIR_STEP(name, first, second, builtin)                                         \
    INLINE bool name(word_pair *x, word_pair y) {                                              \
        double_word result;                                                                    \
        bool carry = builtin(join_words(x->high, x->low), join_words(y.high, y.low), &result); \
        *x = pair_of(result);                                                                  \
        return carry;                                                                          \
    }
#endif

DEFINE_PAIR_STEP(add_pair, "add", "adc", __builtin_add_overflow)
DEFINE_PAIR_STEP(subtract_pair, "sub", "sbb", __builtin_sub_overflow)

#endif
