/* What the FFT and the NTT each supply to the code that schedules them.
 *
 * Both split x^m - s^2 into x^(m/2) - s and x^(m/2) + s, again and again. The pieces form a binary
 * tree, and a block is named by its depth and its index from the left. */
#ifndef BI_RING_H
#define BI_RING_H

#include "kernel/transform/transform.h"

#define BI_MAX_DEPTH 32

/* Digits are packed and carried in units of 64, which fill `width` whole words. */
#define BI_UNIT_DIGITS 64
#define BI_LOG_UNIT_DIGITS 6

/* The outer pass takes at most this many doubles of each row at a time: 4 KiB, one page. */
#define BI_TILE_DOUBLES 512

typedef struct {
    const void *shared; /* tables that serve every length */
    const void *by_depth[BI_MAX_DEPTH], *base;
    void *uncached[BI_MAX_DEPTH + 1]; /* released when the operation ends */
    unsigned uncached_count;
} bi_twiddles;

typedef struct {
    const bi_plan *plan;
    const bi_twiddles *twiddles;
    unsigned channel; /* which prime, for the NTT */
} bi_stage;

typedef struct {
    unsigned depth;
    size_t index;
} bi_block;

/* The work inside the rows: transform the fresh factors in place, and then, if there are terms,
 * put the inverse transform of their sum in `out`, which may be fresh[0]. Without terms there is
 * one fresh factor. With them, the fresh ones are left[0] and then right[0], and are destroyed. */
typedef struct {
    double *fresh[2];
    const double *left[2], *right[2];
    double *out;
    unsigned fresh_count, term_count;
    bool subtract; /* the second term */
} bi_row_work;

typedef struct {
    const double *digits; /* in channel 0 */
    word *words;
    signed_double_word *carry;
} bi_unit;

/* In a butterfly pass, input k is the `count` doubles at points + k stride. */
typedef void bi_radix4_pass(const bi_stage *, double *points, size_t stride, size_t count,
                            bi_block);
typedef void bi_odd_pass(const bi_stage *, double *points, size_t stride, size_t count,
                         size_t first_point);

typedef struct bi_ring {
    bi_algorithm algorithm;
    unsigned channels;
    unsigned parts; /* digits in a point, and doubles too; each vector holds one part */
    unsigned lanes;
    unsigned min_width, max_width, max_odd;
    unsigned max_log_power; /* the ring has no twiddles for a larger power of two in a length */
    unsigned log_leaf;      /* the largest block that `leaf` takes, in points */
    size_t max_bits;
    bool measures_norms; /* if not, `pack` reports the largest possible */

    double (*error_factor)(unsigned odd, unsigned log_power);
    bi_status (*prepare)(bi_context *, const bi_plan *, bi_twiddles *);

    /* Writes `live` balanced digits to one part of the points, and zeros to their later parts.
     * `live` is a multiple of 8. The digits start at `bytes`; the word before and 72 bytes after
     * them are readable. Returns the sum of their squares. */
    double (*pack)(const bi_stage *, double *points, unsigned part, const uint8_t *bytes,
                   size_t live);

    bi_odd_pass *forward_odd, *inverse_odd;
    bi_radix4_pass *forward_radix4, *inverse_radix4;

    /* Finishes the work on the block of 2^log_points points that is `offset` doubles in. */
    void (*leaf)(const bi_stage *, const bi_row_work *, size_t offset, unsigned log_points,
                 bi_block);

    /* Scales, rounds and carries `lanes` units, each on its own. Units may repeat. */
    void (*carry)(const bi_plan *, const bi_unit *units, bool negate);

    const struct bi_weighted_passes *weighted; /* only the FFT has them */
} bi_ring;

/* The first length from `least` upwards, among 4, 5, 6 and 7 times each power of two. */
INLINE size_t bi_next_length(size_t least) {
    size_t step = (size_t)1 << (word_bit_length(least) - 3);
    return (least + step - 1) & ~(step - 1);
}

/* A plan for points that lie side by side, and that its caller packs and carries. */
void bi_plan_points(bi_plan *, const bi_ring *, unsigned odd, unsigned log_power);

/* Release the twiddles even on failure. */
bi_status bi_prepare_twiddles(bi_context *, const bi_plan *, bi_twiddles *);
void bi_release_twiddles(bi_twiddles *);

/* x with x 2^log_power = 1 modulo `odd`, which is 3, 5 or 7. */
INLINE unsigned bi_inverse_power_of_two(unsigned log_power, unsigned odd) {
    const unsigned period = 12; /* 2^12 - 1 is a multiple of 3, 5 and 7 */
    return (1u << (period - log_power % period)) % odd;
}

/* Block j of the tree splits by the root of unity that is this fraction of a turn, times 2^64: the
 * bits of j, mirrored and halved. So s(2j)^2 = s(j), s(2j + 1) = s(1) s(2j), and
 * s(j + k) = s(j) s(k) whenever j and k share no bit. */
INLINE word bi_turn_of_block(size_t j) {
    word turn = 0;
    for (word bit = (word)1 << 62; j; j >>= 1) {
        if (j & 1) turn |= bit;
        bit >>= 1;
    }
    return turn;
}

#endif
