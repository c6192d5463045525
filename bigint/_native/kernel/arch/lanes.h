/* The vector types, for an instruction set's header, which has set LOG_LANES. */
#ifndef BI_LANES_H
#define BI_LANES_H

#include "kernel/word.h"

#define LANES (1 << LOG_LANES)
#define for_each_lane(lane) for_unrolled (int lane = 0; lane < LANES; lane++)

typedef double vector __attribute__((vector_size(8 * LANES), may_alias));
typedef word word_vector __attribute__((vector_size(8 * LANES), may_alias));

#if LANES == 8
#define SPLAT(x) x, x, x, x, x, x, x, x
#define LANE_INDICES ((word_vector){0, 1, 2, 3, 4, 5, 6, 7})
#elif LANES == 4
#define SPLAT(x) x, x, x, x
#define LANE_INDICES ((word_vector){0, 1, 2, 3})
#else
#define SPLAT(x) x, x
#define LANE_INDICES ((word_vector){0, 1})
#endif

INLINE vector broadcast(double x) { return (vector){SPLAT(x)}; }
INLINE word_vector broadcast_word(word x) { return (word_vector){SPLAT(x)}; }

INLINE word_vector load_words(const void *unaligned) {
    word_vector x;
    memcpy(&x, unaligned, sizeof x);
    return x;
}

INLINE void store_words(void *unaligned, word_vector x) { memcpy(unaligned, &x, sizeof x); }

INLINE double sum_lanes(vector x) {
    double sum = 0;
    for_each_lane (lane) sum += x[lane];
    return sum;
}

/* Reads evenly spaced bit fields, one a lane. */
typedef struct {
    word_vector offset, shuffle, shift;
} field_reader;

/* A read may touch this many bytes from the start of its first field. */
#define FIELD_READER_REACH 64

/* Each instruction set defines these. */

/* a b + c, rounded once. */
INLINE vector fused_mul_add(vector a, vector b, vector c);

INLINE void transpose(vector rows[LANES]);

/* For each lane, the offset at which the load that serves it starts. */
INLINE word_vector load_origins(word_vector offset);

/* For each lane, the 8 bytes from its offset. */
INLINE word_vector read_windows(const field_reader *, const uint8_t *bytes);

#endif
