/* Two lanes, with Neon. The contracts are in lanes.h and vector.h. */
#ifndef BI_NEON_VECTOR_H
#define BI_NEON_VECTOR_H

#define LOG_LANES 1
#include "kernel/arch/lanes.h"

#include <arm_neon.h>

/* The error bound is compiled from this macro, which every 64-bit Arm target should have. */
#ifndef __ARM_FEATURE_FMA
#error "the neon kernel needs fused multiply-adds"
#endif

INLINE vector fused_mul_add(vector a, vector b, vector c) {
    return (vector)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}

INLINE void transpose(vector rows[LANES]) {
    float64x2_t first = (float64x2_t)rows[0], second = (float64x2_t)rows[1];
    rows[0] = (vector)vzip1q_f64(first, second);
    rows[1] = (vector)vzip2q_f64(first, second);
}

/* Fields are at most a word apart, so one load holds both windows. */
INLINE word_vector load_origins(word_vector offset) { return broadcast_word(offset[0]); }

INLINE word_vector read_windows(const field_reader *reader, const uint8_t *bytes) {
    uint8x16_t loaded = vld1q_u8(bytes + reader->offset[0]);
    return (word_vector)vqtbl1q_u8(loaded, (uint8x16_t)reader->shuffle);
}

#define HAS_SETTLED 1
INLINE word_vector settled(word_vector x) {
    __asm__("" : "+w"(x));
    return x;
}

#endif
