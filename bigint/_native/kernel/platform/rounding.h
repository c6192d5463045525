/* The proofs assume round-to-nearest, whatever mode the caller has chosen. */
#ifndef BI_ROUNDING_H
#define BI_ROUNDING_H

#include "kernel/word.h"

typedef unsigned bi_rounding;

#ifdef __x86_64__
#include <xmmintrin.h>

/* fegetround reads the x87 unit, whose mode may differ from that of the vector unit. */
#define MXCSR_DEFAULT 0x1F80u /* to nearest, every exception masked, subnormals kept */
#define MXCSR_STICKY_FLAGS 0x3Fu

INLINE bi_rounding bi_round_to_nearest(void) {
    bi_rounding saved = _mm_getcsr();
    if (UNLIKELY((saved & ~MXCSR_STICKY_FLAGS) != MXCSR_DEFAULT)) _mm_setcsr(MXCSR_DEFAULT);
    return saved;
}

INLINE void bi_restore_rounding(bi_rounding saved) {
    if (UNLIKELY((saved & ~MXCSR_STICKY_FLAGS) != MXCSR_DEFAULT)) _mm_setcsr(saved);
}

#else
#include <fenv.h>

INLINE bi_rounding bi_round_to_nearest(void) {
    int saved = fegetround();
    if (UNLIKELY(saved != FE_TONEAREST)) fesetround(FE_TONEAREST);
    return (bi_rounding)saved;
}

INLINE void bi_restore_rounding(bi_rounding saved) {
    if (UNLIKELY((int)saved != FE_TONEAREST)) fesetround((int)saved);
}

#endif
#endif
