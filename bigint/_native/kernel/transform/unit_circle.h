/* Roots of unity with a known error, computed in integers. libm promises no accuracy. */
#ifndef BI_UNIT_CIRCLE_H
#define BI_UNIT_CIRCLE_H

#include "kernel/word.h"

typedef struct {
    double re, im;
} bi_complex;

/* Writes z, z^2, ... z^count for z = exp(2 pi i turn / 2^64). Requires count <= 7 and
 * round-to-nearest. Each is within 2^-53 of the true value, even if `turn` is off by 1. */
void bi_root_powers(bi_complex *powers, unsigned count, word turn);

#endif
