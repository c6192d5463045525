/* The binary algorithms of words.h, on numbers of two words. */
#ifndef BI_GCD_DOUBLE_WORDS_H
#define BI_GCD_DOUBLE_WORDS_H

#include "kernel/gcd/words.h"
#include "kernel/natural.h"

INLINE double_word bi_double_word_of(bi_natural x) {
    BI_ASSERT(x.size <= 2);
    return join_words(x.size > 1 ? x.words[1] : 0, x.size > 0 ? x.words[0] : 0);
}

double_word bi_gcd_double_words(double_word a, double_word b);

/* The Jacobi symbol (a/n), for an odd n. */
int bi_jacobi_double_words(double_word a, double_word n);

#endif
