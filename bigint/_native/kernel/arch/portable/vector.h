/* Two lanes in plain C, which compilers map to SSE2 or Neon. The contracts are in lanes.h and
 * vector.h. */
#ifndef BI_PORTABLE_VECTOR_H
#define BI_PORTABLE_VECTOR_H

#define LOG_LANES 1
#include "kernel/arch/lanes.h"

/* Without the instruction this calls the C library, so it is used only if MUL_ADD_IS_FUSED. */
INLINE vector fused_mul_add(vector a, vector b, vector c) {
    vector r = {0};
    for_each_lane (lane) r[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
    return r;
}

INLINE void transpose(vector rows[LANES]) {
    word_vector first = (word_vector)rows[0], second = (word_vector)rows[1];
    for_each_lane (i) rows[i] = (vector)(word_vector){first[i], second[i]};
}

INLINE word_vector load_origins(word_vector offset) { return offset; }

INLINE word_vector read_windows(const field_reader *reader, const uint8_t *bytes) {
    word_vector windows = {0};
    for_each_lane (lane) {
        word window;
        memcpy(&window, bytes + reader->offset[lane], sizeof window);
        windows[lane] = window;
    }
    return windows;
}

/* Every x86-64 has this instruction, which no compiler finds by itself. */
#ifdef __SSE2__
#include <emmintrin.h>
#define HAS_BYTE_SIGNS 1
INLINE word byte_signs(word_vector x) { return (word)_mm_movemask_epi8((__m128i)x); }
#endif

#endif
