/* Powers modulo one word, in registers. */
#ifndef BI_SHORT_POWER_H
#define BI_SHORT_POWER_H

#include "kernel/natural.h"

/* base^exponent modulo 2^64. */
word bi_wrapping_power(word base, bi_natural exponent);

/* base^exponent modulo m > 0. It does not poll, and takes about 700 cycles for each word of the
 * exponent. */
word bi_word_power_mod(word base, bi_natural exponent, word m);

#endif
