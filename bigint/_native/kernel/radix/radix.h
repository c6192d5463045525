/* Between words and digits in bases 2 to 62. A power of two takes linear time. Any other base takes
 * longer, and is the base case of the conversions in Python. */
#ifndef BI_RADIX_H
#define BI_RADIX_H

#include "kernel/context.h"
#include "kernel/natural.h"

/* Up to the first base, which is as far as int goes, the letters are small. Past it, as in gmpy2,
 * the capitals come before them. */
#define BI_CASELESS_BASE 36
#define BI_MAX_BASE 62

/* Writes exactly `count` characters, padded with zeros. Requires a < base^count. */
bi_status bi_to_text(bi_context *, char *text, size_t count, bi_natural a, unsigned base);

/* Writes the first `count` digits of the fraction a / 2^(64 size), where base^count is at most
 * 2^(64 (size - 1)). Cutting the fraction short on the way loses under size / 2^64 of the last
 * digit. */
bi_status bi_fraction_to_text(bi_context *, char *text, size_t count, bi_natural a, size_t size,
                              unsigned base);

/* Reads `count` digit values, the most significant first, into `size` words, which must suffice. */
bi_status bi_from_digits(bi_context *, word *r, size_t size, const uint8_t *digits, size_t count,
                         unsigned base);

#endif
