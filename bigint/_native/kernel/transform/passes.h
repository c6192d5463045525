/* The three phases of a product. Each is a loop of independent tasks.
 *
 * The points form a matrix. The first phase packs digits into a tile of columns and runs the top
 * levels down them while they are in cache. The second finishes each row, depth first. The third
 * undoes the top levels, tile by tile, and carries. */
#ifndef BI_PASSES_H
#define BI_PASSES_H

#include "kernel/transform/ring.h"

typedef enum { BI_FORWARD, BI_INVERSE } bi_direction;

/* Where the rows of a second fresh factor go. In a large product the first of them borrow the words
 * of the result, which the third phase writes only when they are done with. */
typedef struct {
    double *borrowed, *own;
    size_t borrowed_rows;
} bi_spare_rows;

/* Packs up to two values, the first into `points` and the second into `spare`, and measures them.
 */
bi_status bi_pack_columns(bi_context *, const bi_stage *, unsigned count, const bi_natural *values,
                          double *points, const bi_spare_rows *spare, double *squared_norms);

/* A NULL in `work` stands for the spare rows. */
bi_status bi_work_rows(bi_context *, const bi_stage *, const bi_row_work *, const bi_spare_rows *);

typedef struct {
    word *words;
    size_t size; /* at most N/64 */
    bool negate;
    signed_double_word *unit_carries; /* scratch, one for each unit of the plan */
    signed_double_word carry;         /* gets what leaves the top, if size = N/64 */
} bi_output;

bi_status bi_carry_columns(bi_context *, const bi_plan *, const bi_twiddles *, double *points,
                           bi_output *);

/* All three phases, without packing or carrying: `points` becomes its convolution with `other`,
 * times the length. `other` is destroyed, and may be `points`. */
bi_status bi_convolve_points(bi_context *, const bi_stage *, double *points, double *other);

/* For a transform that stands for this many bits. */
INLINE unsigned bi_transform_threads(const bi_context *context, size_t bits) {
    return context->in_task ? 1 : bi_select_threads(context->settings, bits / WORD_BITS);
}

/* The largest distance from an integer among the coefficients of a finished FFT. */
double bi_observed_error(const bi_plan *, const double *points);

#endif
