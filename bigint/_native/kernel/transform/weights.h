/* The places and weights of the digits of weighted.h, and the vector passes that use them.
 *
 * The exponent of digit j's weight is e(j) = ceil(nj/N) - nj/N. In a run of digits from j, that of
 * digit j + b is e(j) + e(b), less 1 if the sum reaches 1. Which sums do is told by how many do. So
 * all runs follow a few patterns, and a weight is that of its run times that in its pattern. */
#ifndef BI_WEIGHTS_H
#define BI_WEIGHTS_H

#include "kernel/transform/weighted.h"

/* The patterns then take 10 KiB, which leaves most of the first-level cache free. */
#define BI_RUN_DIGITS 16
#define BI_PATTERNS (BI_RUN_DIGITS + 1)

typedef struct {
    _Alignas(64) double weight[BI_RUN_DIGITS];
    double over_weight[BI_RUN_DIGITS];
    double base[BI_RUN_DIGITS], over_base[BI_RUN_DIGITS]; /* 2^width and 2^-width */
    uint8_t width[BI_RUN_DIGITS];
} bi_digit_pattern;

typedef struct {
    double weight, over_weight;
    const bi_digit_pattern *pattern;
} bi_run_weight;

INLINE size_t bi_digit_start(const bi_weighted_plan *plan, size_t digit) {
    return divide_up(digit * plan->n, 2 * plan->length);
}

/* The power of two in the length of a piece, for a level of at most plan->splits. */
INLINE unsigned bi_piece_log_power(const bi_weighted_plan *plan, unsigned level) {
    if (!plan->cyclic) return plan->log_power;
    return level < plan->splits ? plan->log_power - level - 1 : plan->log_power - level + 1;
}

/* Both require round-to-nearest. */
void bi_fill_patterns(const bi_weighted_plan *, bi_digit_pattern patterns[BI_PATTERNS]);
void bi_weigh_runs(const bi_weighted_plan *, const bi_digit_pattern *, bi_run_weight *runs,
                   size_t first, size_t end);

/* In a round, every digit at once passes its carry to the next. Two or three rounds leave digits
 * that are hardly larger than balanced ones. */
#define BI_MOST_CARRY_ROUNDS 3

unsigned bi_carry_rounds(const bi_weighted_plan *, word factor);

/* What crosses a boundary between digits in each round. */
typedef struct {
    double by_round[BI_MOST_CARRY_ROUNDS];
} bi_crossing;

typedef struct {
    const double *from;
    double *to; /* may be `from` */
    const bi_run_weight *runs;
    size_t runs_per_part;
    double scale, factor; /* before and after rounding to integers */
    unsigned rounds;
} bi_carry_work;

/* Counts and distances are in points. */
typedef void bi_halves_pass(double *points, size_t distance, size_t count);

typedef struct bi_weighted_passes {
    /* The plan's error factor, in units of 2^-53. */
    double (*error)(const bi_weighted_plan *);

    /* What will leave the top of one part of this run of points. Writes nothing. */
    bi_crossing (*look_ahead)(const bi_carry_work *, size_t run, unsigned part);
    /* Unweighs, rounds, carries and weighs some runs of points. Returns their squared norm. */
    double (*carry)(const bi_carry_work *, size_t first, size_t end, const bi_crossing entering[2]);

    /* From x^(2m) - 1 to x^m + 1 and then x^m - 1, and back, which leaves a factor of 2. */
    bi_halves_pass *split, *join;
    /* From x^m - 1 to x^(2m) + 1, where no product wraps, and back, which takes off a factor of 2.
     */
    bi_halves_pass *pad, *fold;
    /* points += scale digits */
    void (*add)(double *points, const double *digits, double scale, size_t count);
} bi_weighted_passes;

#endif
