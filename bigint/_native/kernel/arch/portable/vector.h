/* Two lanes in plain C, which compilers map to SSE2 or Neon. The contracts are in lanes.h and
 * vector.h. */
#ifndef BI_PORTABLE_VECTOR_H
#define BI_PORTABLE_VECTOR_H

#define LOG_LANES 1
#include "kernel/arch/lanes.h"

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

#endif
