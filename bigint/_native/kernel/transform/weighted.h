/* Products modulo 2^n - 1 and 2^n + 1 by a weighted FFT, which needs no padding (Crandall and
 * Fagin, "Discrete weighted transforms and large-integer arithmetic", section 6).
 *
 * Of N digits, digit j starts at bit s(j) = ceil(nj/N), and is held times its weight,
 * 2^(s(j) - nj/N). A product is then a convolution modulo x^N + 1, which is the FFT's own, or
 * modulo x^N - 1, which splits into pieces that are:
 *
 *   | x^(N/2) + 1                   | x^(N/4) + 1   | ...   | x^M + 1 | x^M - 1, padded to 2M |
 *
 * A product leaves its coefficients as they are. They are carried when they are next needed, in the
 * pass that weighs them again, and that pass also applies a small factor and a small addend. The
 * proof is "Weighted products" in docs/exactness.md. */
#ifndef BI_WEIGHTED_H
#define BI_WEIGHTED_H

#include "kernel/transform/ring.h"

/* The bounds that keep the carry's integers below 2^53. */
#define BI_LARGEST_WEIGHTED_FACTOR 32
#define BI_LARGEST_WEIGHTED_CONSTANT 65535

typedef struct {
    size_t n;
    bool cyclic;   /* whether the modulus is 2^n - 1 */
    size_t length; /* in points, of two digits each: odd 2^log_power */
    unsigned odd, log_power;
    unsigned splits;     /* of x^N - 1 */
    double error_factor; /* as in bi_plan, for the norms of the weighted digits */
    word largest_factor; /* that costs no pass of its own */
} bi_weighted_plan;

/* The shortest plan whose bound holds for the norms of random digits, if there is one. */
bool bi_plan_weighted(bi_weighted_plan *, const bi_ring *, size_t n, bool cyclic);

/* Stands for factor x + addend, where x has the integers that `points` round to as its digits. */
typedef struct {
    enum {
        BI_CONSTANT, /* every point is 0 */
        BI_DIGITS,
        BI_PRODUCT, /* the points are `length` times too large */
        BI_SUM,     /* the same, and they have no room for another rounding */
    } state;
    word factor;
    signed_word addend;
    _Alignas(64) double points[];
} bi_weighted_number;

/* A multiple of 64. */
size_t bi_weighted_number_bytes(const bi_weighted_plan *);

/* The tables and the scratch of a plan. One thread may use it at a time. */
typedef struct bi_weighted bi_weighted;

/* Close the result even on failure. */
bi_status bi_weighted_open(bi_context *, bi_weighted **, const bi_weighted_plan *);
void bi_weighted_close(bi_weighted *); /* accepts NULL */

/* Requires x < 2^n. */
bi_status bi_weighted_write(bi_context *, bi_weighted *, bi_weighted_number *, bi_natural x);

/* The number is congruent to r + top 2^n, where r has n bits and fills words_for_bits(n) words. */
bi_status bi_weighted_read(bi_context *, bi_weighted *, word *r, signed_word *top,
                           bi_weighted_number *);

/* r = a b, where r may be either. If the bound fails for the norms of these factors, it gives
 * BI_TOO_LARGE, and they are then in r and *other. For a square, *other is r. */
bi_status bi_weighted_multiply(bi_context *, bi_weighted *, bi_weighted_number *r,
                               const bi_weighted_number *a, const bi_weighted_number *b,
                               bi_weighted_number **other);

/* The bound that the last product had to meet. */
double bi_weighted_last_bound(const bi_weighted *);

/* Requires factor <= plan.largest_factor. */
bi_status bi_weighted_scale(bi_context *, bi_weighted *, bi_weighted_number *, word factor);

/* r += b, for an r that was just multiplied or written, and a b that was just written. */
void bi_weighted_add(const bi_weighted *, bi_weighted_number *r, const bi_weighted_number *b);

#endif
