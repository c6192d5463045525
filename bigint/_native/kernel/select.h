/* The selector: every size at which one algorithm gives way to the next. */
#ifndef BI_SELECT_H
#define BI_SELECT_H

#include "kernel/word.h"

/* A threshold that no operand reaches. */
#define BI_NEVER ((size_t)1 << 40)

/* An algorithm runs from its threshold upwards. Sizes are in 64-bit words. The minimum keeps each
 * recursion finite. `bigint tune` measures the defaults.
 *
 *    name              minimum  portable  avx2      avx512       the size that is compared */
// clang-format off
#define BI_THRESHOLDS(X)                                                                     \
    X(mul_ifma,         1,       BI_NEVER, BI_NEVER, 12)       /* the shorter factor */      \
    X(mul_karatsuba,    2,       24,       24,       157)      /* the shorter factor */      \
    X(square_karatsuba, 2,       48,       48,       157)      /* the factor */              \
    X(mul_fft,          2,       200,      96,       270)      /* the shorter factor */      \
    X(mul_ntt,          1,       4000000,  600000,   500000)   /* half of the product */     \
    X(mul_threads,      1,       2000,     4000,     6000)     /* half of the product */     \
    X(div_recursive,    2,       40,       30,       40)       /* divisor and quotient */    \
    X(div_newton,       2,       1000,     340,      520)      /* divisor and quotient */    \
    X(reciprocal,       2,       300,      120,      200)      /* the precision */           \
    X(barrett,          1,       150,      70,       40)       /* a divisor that is reused */\
    X(to_text,          2,       120,      140,      120)      /* the number */              \
    X(from_text,        2,       300,      290,      200)      /* the number */              \
    X(pow_ifma,         1,       BI_NEVER, BI_NEVER, 3)        /* an odd modulus */          \
    X(pow_lanes,        1,       BI_NEVER, BI_NEVER, 1)        /* odd moduli of a batch */   \
    X(pow_barrett,      1,       200,      116,      208)      /* the modulus */             \
    X(half_gcd,         4,       200,      180,      200)      /* the part to be removed */  \
    X(sqrt_newton,      2,       32,       32,       32)       /* the number */
// clang-format on

typedef enum {
#define BI_THRESHOLD_ID(name, ...) BI_##name,
    BI_THRESHOLDS(BI_THRESHOLD_ID) BI_THRESHOLD_COUNT
#undef BI_THRESHOLD_ID
} bi_threshold_id;

typedef enum { BI_PORTABLE, BI_AVX2, BI_AVX512, BI_KERNEL_COUNT } bi_kernel_id;

typedef struct {
    const char *name;
    size_t minimum;
    size_t defaults[BI_KERNEL_COUNT];
} bi_threshold_entry;

extern const bi_threshold_entry bi_threshold_table[BI_THRESHOLD_COUNT];

typedef struct {
    size_t threads;
    size_t max_bits;
    size_t thresholds[BI_THRESHOLD_COUNT];
} bi_settings;

typedef enum {
    BI_SCHOOLBOOK,
    BI_KARATSUBA,
    BI_FFT,
    BI_NTT,
    BI_RECURSIVE,
    BI_NEWTON,
    BI_ALGORITHM_COUNT
} bi_algorithm;

extern const char *const bi_algorithm_names[BI_ALGORITHM_COUNT];

bi_algorithm bi_select_mul(const bi_settings *, size_t longer, size_t shorter, bool square);

/* BI_FFT or BI_NTT, for a transform that holds `product` words. */
bi_algorithm bi_select_transform(const bi_settings *, size_t product);

/* How many words of the longer factor go into one transform. */
size_t bi_select_block(size_t longer, size_t shorter);

unsigned bi_select_threads(const bi_settings *, size_t product);

bi_algorithm bi_select_div(const bi_settings *, size_t dividend, size_t divisor);

#endif
