/* The two operations of the NTT that round. tests/proof traces this code, has Gappa prove the
 * contracts, and checks every caller against them. Both need an exact fused_mul_add. */
#ifndef BI_NTT_MODULAR_H
#define BI_NTT_MODULAR_H

#include "kernel/arch/vector.h"

typedef struct {
    vector p, reciprocal;
} modulus;

/* x less the multiple of p nearest to it, but for an error of 2^-53 |x| / p in the quotient. Exact
 * for an integer |x| < 2^51 p. A value is called reduced if it is at most p/2 + 1 in size. */
INLINE vector reduced(vector x, modulus m) {
    vector quotient = fused_mul_add(x, m.reciprocal, broadcast(ROUNDER)) - ROUNDER;
    return fused_mul_add(-quotient, m.p, x);
}

/* A residue of x w, for |x| <= A p with A <= 4 and a reduced w. Its size is at most (1/2 + A/8) p.
 * The product is high + low exactly, and the quotient of `high` is near enough. */
INLINE vector times(vector x, vector w, modulus m) {
    vector high = x * w;
    return reduced(high, m) + fused_mul_add(x, w, -high);
}

#endif
