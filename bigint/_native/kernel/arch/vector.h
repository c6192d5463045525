/* The thin layer over each instruction set. It sets the number of lanes. Ordinary arithmetic uses
 * the compiler's vector operators; only what they cannot say is defined here, each operation in
 * plain C beside its intrinsics. The build forbids the compiler to fuse or reorder. */
#ifndef BI_VECTOR_H
#define BI_VECTOR_H

#include "kernel/word.h"

#if defined(__AVX512IFMA__)
#define VECTOR_AVX512 1
#define LOG_LANES 3
#elif defined(__AVX2__)
#define VECTOR_AVX2 1
#define LOG_LANES 2
#else
#define LOG_LANES 1 /* SSE2 and Neon */
#endif

#if VECTOR_AVX512 || VECTOR_AVX2
#include <immintrin.h>
#endif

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

/* a b + c, rounded once. */
INLINE vector fused_mul_add(vector a, vector b, vector c) {
#if VECTOR_AVX512
    return _mm512_fmadd_pd(a, b, c);
#elif VECTOR_AVX2
    return _mm256_fmadd_pd(a, b, c);
#else
    vector r = {0};
    for_each_lane (lane) r[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
    return r;
#endif
}

/* a b + c, rounded once if MUL_ADD_IS_FUSED and twice if not. */
#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
#define MUL_ADD_IS_FUSED 1
INLINE vector mul_add(vector a, vector b, vector c) { return fused_mul_add(a, b, c); }
#else
#define MUL_ADD_IS_FUSED 0
INLINE vector mul_add(vector a, vector b, vector c) { return a * b + c; }
#endif

/* For |x| < 2^51, x + ROUNDER has a last place of 1: the addition rounds x to an integer, and the
 * bits of the sum are ROUNDER_BITS plus that integer. */
#define ROUNDER 0x1.8p52
#define ROUNDER_BITS ((word)0x4338 << 48)

/* x - offset, for x < 2^51. */
INLINE vector to_doubles(word_vector x, double offset) {
    return (vector)(x | ROUNDER_BITS) - (ROUNDER + offset);
}

INLINE void transpose(vector rows[LANES]) {
#if VECTOR_AVX512
    vector pairs[8], quads[8];
    for_unrolled (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    for_unrolled (int k = 0; k < 4; k++) {
        int i = k / 2 * 4 + k % 2;
        quads[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        quads[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xDD);
    }
    for_unrolled (int i = 0; i < 4; i++) {
        rows[i] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0xDD);
    }
#elif VECTOR_AVX2
    vector pairs[4];
    for_unrolled (int i = 0; i < 4; i += 2) {
        pairs[i] = _mm256_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_pd(rows[i], rows[i + 1]);
    }
    for_unrolled (int i = 0; i < 2; i++) {
        rows[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        rows[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
    }
#else
    word_vector first = (word_vector)rows[0], second = (word_vector)rows[1];
    for_each_lane (i) rows[i] = (vector)(word_vector){first[i], second[i]};
#endif
}

/* Reads evenly spaced bit fields, one a lane. */
typedef struct {
    word_vector offset, shuffle, shift;
} field_reader;

/* A read may touch this many bytes from the start of its first field. */
#define FIELD_READER_REACH 64

/* Lane l will get at least 57 bits, from bit first + l spacing upwards. Requires spacing <= 64. */
INLINE field_reader make_field_reader(unsigned first, unsigned spacing) {
    word_vector bit = LANE_INDICES * spacing + first;
    field_reader reader = {.offset = bit >> 3, .shift = bit & 7};
    word_vector loaded_from = broadcast_word(reader.offset[0]);
#if VECTOR_AVX2
    loaded_from[2] = loaded_from[3] = reader.offset[2];
#endif
    reader.shuffle = (reader.offset - loaded_from) * 0x0101010101010101u + 0x0706050403020100u;
    return reader;
}

INLINE word_vector read_fields(const field_reader *reader, const uint8_t *bytes) {
    word_vector windows = {0};
#if VECTOR_AVX512
    __m512i loaded = _mm512_loadu_si512(bytes + reader->offset[0]);
    windows = (word_vector)_mm512_permutexvar_epi8((__m512i)reader->shuffle, loaded);
#elif VECTOR_AVX2
    __m256i loaded = _mm256_loadu2_m128i((const void *)(bytes + reader->offset[2]),
                                         (const void *)(bytes + reader->offset[0]));
    windows = (word_vector)_mm256_shuffle_epi8(loaded, (__m256i)reader->shuffle);
#else
    for_each_lane (lane) {
        word window;
        memcpy(&window, bytes + reader->offset[lane], sizeof window);
        windows[lane] = window;
    }
#endif
    return windows >> reader->shift;
}

/* The LANES lanes of low:high from lane `count` upwards. Requires 0 <= count <= LANES. */
INLINE word_vector slide_down(word_vector low, word_vector high, const int count) {
#if VECTOR_AVX512
    // clang-format off
#define SLIDE(n) \
    case n: return (word_vector)_mm512_alignr_epi64((__m512i)high, (__m512i)low, n)
    switch (count) {
        SLIDE(1); SLIDE(2); SLIDE(3); SLIDE(4); SLIDE(5); SLIDE(6); SLIDE(7);
    }
#undef SLIDE
    // clang-format on
    return count ? high : low;
#else
    word_vector r = {0};
    for_each_lane (lane) r[lane] = (lane + count < LANES ? low : high)[(lane + count) % LANES];
    return r;
#endif
}

INLINE bool any_bit_set(word_vector x) {
#if VECTOR_AVX512
    return _mm512_test_epi64_mask((__m512i)x, (__m512i)x) != 0;
#else
    word bits = 0;
    for_each_lane (lane) bits |= x[lane];
    return bits != 0;
#endif
}

/* IFMA: sum plus the low or the high 52 bits of the product of the low 52 bits of a and b. */
#define LOW_52_BITS (((word)1 << 52) - 1)

INLINE word_vector add_low_product(word_vector sum, word_vector a, word_vector b) {
#if VECTOR_AVX512
    return (word_vector)_mm512_madd52lo_epu64((__m512i)sum, (__m512i)a, (__m512i)b);
#else
    return sum + (a * b & LOW_52_BITS);
#endif
}

#if VECTOR_AVX512
INLINE word_vector add_high_product(word_vector sum, word_vector a, word_vector b) {
    return (word_vector)_mm512_madd52hi_epu64((__m512i)sum, (__m512i)a, (__m512i)b);
}
#else
static inline word_vector add_high_product(word_vector sum, word_vector a, word_vector b) {
    for (int lane = 0; lane < LANES; lane++)
        sum[lane] += (word)((double_word)(a[lane] & LOW_52_BITS) * (b[lane] & LOW_52_BITS) >> 52);
    return sum;
}
#endif

#endif
