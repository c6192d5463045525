/* Between words and digits in bases 2 to 36. A power of two takes linear time. Any other base takes
 * quadratic time, and is the base case of the conversions in Python. */
#ifndef BI_RADIX_H
#define BI_RADIX_H

#include "kernel/context.h"
#include "kernel/natural.h"

#define BI_MAX_BASE 36

/* Writes exactly `count` characters, padded with zeros. Requires a < base^count. */
bi_status bi_to_text(bi_context *, char *text, size_t count, bi_natural a, unsigned base);

/* Reads `count` digit values, the most significant first, into `size` words, which must suffice. */
bi_status bi_from_digits(bi_context *, word *r, size_t size, const uint8_t *digits, size_t count,
                         unsigned base);

#endif
