#include "kernel/transform/passes.h"

#include "kernel/platform/rounding.h"
#include "kernel/pool.h"

#include <math.h>
#include <stdatomic.h>

#define MAX_LANES 8
/* Words that `pack` may read beyond its digits: the 72 bytes of its contract in ring.h. */
#define PACK_OVERRUN 9

static size_t tile_points(const bi_plan *plan) {
    return min_size(plan->row_points, BI_TILE_DOUBLES / plan->ring->parts);
}

static size_t tile_count(const bi_plan *plan) {
    return plan->row_points >> __builtin_ctzll(tile_points(plan));
}

/* Packing or carrying, and the top levels, come to about 4 word products for each double. */
static size_t tile_work(const bi_plan *plan) {
    return 4 * plan->rows * tile_points(plan) * plan->ring->parts;
}

static unsigned thread_count(const bi_context *context, const bi_plan *plan) {
    return bi_transform_threads(context, plan->bits);
}

static double *point_at(const bi_plan *plan, double *points, size_t row, size_t column) {
    return points + row * plan->row_stride + column * plan->ring->parts;
}

static double *spare_row(const bi_plan *plan, const bi_spare_rows *spare, size_t row) {
    return row < spare->borrowed_rows ? point_at(plan, spare->borrowed, row, 0)
                                      : point_at(plan, spare->own, row - spare->borrowed_rows, 0);
}

/* The top levels, on one tile. */

static void odd_level(const bi_stage *stage, bi_odd_pass *pass, double *points, size_t column) {
    const bi_plan *plan = stage->plan;
    if (plan->odd == 1) return;
    size_t spacing = (size_t)1 << plan->outer_depth;
    for (size_t row = 0; row < spacing; row++)
        pass(stage, point_at(plan, points, row, column), spacing * plan->row_stride,
             tile_points(plan) * plan->ring->parts, row * plan->row_points + column);
}

static void radix4_level(const bi_stage *stage, bi_radix4_pass *pass, double *points, size_t column,
                         unsigned depth) {
    const bi_plan *plan = stage->plan;
    size_t spacing = (size_t)1 << (plan->outer_depth - depth - 2);
    for (size_t first = 0, block = 0; first < plan->rows; first += 4 * spacing) {
        for (size_t row = first; row < first + spacing; row++)
            pass(stage, point_at(plan, points, row, column), spacing * plan->row_stride,
                 tile_points(plan) * plan->ring->parts,
                 (bi_block){depth, block & (((size_t)1 << depth) - 1)});
        block++;
    }
}

static void forward_tile(const bi_stage *stage, double *points, size_t column) {
    const bi_ring *ring = stage->plan->ring;
    odd_level(stage, ring->forward_odd, points, column);
    for (unsigned depth = 0; depth < stage->plan->outer_depth; depth += 2)
        radix4_level(stage, ring->forward_radix4, points, column, depth);
}

static void inverse_tile(const bi_stage *stage, double *points, size_t column) {
    const bi_ring *ring = stage->plan->ring;
    for (unsigned depth = stage->plan->outer_depth; depth > 0; depth -= 2)
        radix4_level(stage, ring->inverse_radix4, points, column, depth - 2);
    odd_level(stage, ring->inverse_odd, points, column);
}

/* Phase one. */

typedef struct {
    bi_natural value;
    size_t digits; /* all later ones are 0; a multiple of 8 */
} digit_source;

static digit_source source_of(const bi_plan *plan, bi_natural value) {
    return (digit_source){value, divide_up(bi_bit_length(value) / plan->width + 1, 8) * 8};
}

/* Near either end of the value, `pack` reads from a copy that is padded with zeros. */
static double pack_run(const bi_stage *stage, double *points, const digit_source *source,
                       size_t first_digit) {
    const bi_plan *plan = stage->plan;
    size_t count = tile_points(plan);
    if (first_digit >= source->digits) return plan->ring->pack(stage, points, NULL, 0, count);

    size_t live = min_size(count, source->digits - first_digit);
    size_t start = first_digit / BI_UNIT_DIGITS * plan->width;
    size_t needed = words_for_bits(live * plan->width) + PACK_OVERRUN;
    size_t present = source->value.size - min_size(source->value.size, start);
    const word *words = source->value.words + start;
    word padded[1 + BI_TILE_DOUBLES + PACK_OVERRUN];
    if (start == 0 || present < needed) {
        padded[0] = start ? words[-1] : 0;
        bi_copy_padded(padded + 1, needed, (bi_natural){words, min_size(present, needed)});
        words = padded + 1;
    }
    return plan->ring->pack(stage, points, (const uint8_t *)words, live, count);
}

typedef struct {
    const bi_stage *stage;
    unsigned count;
    digit_source sources[2];
    double *points;
    const bi_spare_rows *spare;
    _Atomic double squared_norms[2];
} pack_job;

static void add_atomically(_Atomic double *sum, double term) {
    double seen = *sum;
    while (!atomic_compare_exchange_weak(sum, &seen, seen + term)) continue;
}

static void pack_tile(pack_job *job, unsigned which, double *points, size_t column) {
    const bi_plan *plan = job->stage->plan;
    double squared_norm = 0;
    for (size_t row = 0; row < plan->rows; row++)
        for (size_t part = 0; part < plan->ring->parts; part++)
            squared_norm += pack_run(
                job->stage, point_at(plan, points, row, column) + part * plan->ring->lanes,
                &job->sources[which], part * plan->length + row * plan->row_points + column);
    add_atomically(&job->squared_norms[which], squared_norm);
    forward_tile(job->stage, points, column);
}

/* Butterflies need evenly spaced rows. If the spare rows are not, the second value passes through
 * the first one's tile. */
static void pack_task(void *argument, size_t tile) {
    pack_job *job = argument;
    const bi_plan *plan = job->stage->plan;
    size_t column = tile * tile_points(plan), parts = plan->ring->parts;
    if (job->count == 2 && job->spare->borrowed_rows == 0) {
        pack_tile(job, 1, job->spare->own, column);
    } else if (job->count == 2) {
        pack_tile(job, 1, job->points, column);
        for (size_t row = 0; row < plan->rows; row++)
            memcpy(spare_row(plan, job->spare, row) + column * parts,
                   point_at(plan, job->points, row, column),
                   tile_points(plan) * parts * sizeof(double));
    }
    pack_tile(job, 0, job->points, column);
}

bi_status bi_pack_columns(bi_context *context, const bi_stage *stage, unsigned count,
                          const bi_natural *values, double *points, const bi_spare_rows *spare,
                          double *squared_norms) {
    BI_ASSERT(count <= 2);
    if (count == 0) return BI_OK;
    const bi_plan *plan = stage->plan;
    pack_job job = {.stage = stage, .count = count, .points = points, .spare = spare};
    for (unsigned i = 0; i < count; i++) job.sources[i] = source_of(plan, values[i]);
    BI_TRY(bi_parallel_for(context, thread_count(context, plan), tile_count(plan),
                           count * tile_work(plan), pack_task, &job));
    for (unsigned i = 0; i < count; i++) squared_norms[i] = job.squared_norms[i];
    return BI_OK;
}

double bi_squared_norm(const bi_plan *plan, bi_natural value) {
    if (!plan->ring->measures_norms)
        return bi_largest_squared_norm(bi_bit_length(value), plan->width);
    _Alignas(64) double discarded[BI_TILE_DOUBLES];
    bi_stage stage = {.plan = plan};
    digit_source source = source_of(plan, value);
    double squared_norm = 0;
    for (size_t first = 0; first < source.digits; first += tile_points(plan))
        squared_norm += pack_run(&stage, discarded, &source, first);
    return squared_norm;
}

/* Phase two. */

/* Depth first, so that a block goes from its forward levels to its inverse ones while in cache. */
static void work_block(const bi_stage *stage, const bi_row_work *work, size_t offset,
                       unsigned log_points, bi_block block) {
    const bi_ring *ring = stage->plan->ring;
    if (log_points <= ring->log_leaf) {
        ring->leaf(stage, work, offset, log_points, block);
        return;
    }
    size_t quarter = (size_t)ring->parts << (log_points - 2);
    for (unsigned i = 0; i < work->fresh_count; i++)
        ring->forward_radix4(stage, work->fresh[i] + offset, quarter, quarter, block);
    for (size_t child = 0; child < 4; child++)
        work_block(stage, work, offset + child * quarter, log_points - 2,
                   (bi_block){block.depth + 2, 4 * block.index + child});
    if (work->term_count) ring->inverse_radix4(stage, work->out + offset, quarter, quarter, block);
}

typedef struct {
    const bi_stage *stage;
    const bi_row_work *work;
    const bi_spare_rows *spare;
} row_job;

static void row_task(void *argument, size_t row) {
    const row_job *job = argument;
    const bi_plan *plan = job->stage->plan;
    bi_row_work work = *job->work;
    size_t offset = row * plan->row_stride;
    if (work.fresh_count > 0) work.fresh[0] += offset;
    if (work.fresh_count > 1) work.fresh[1] = spare_row(plan, job->spare, row);
    if (work.term_count > 0) work.out += offset;
    for (unsigned i = 0; i < work.term_count; i++) {
        work.left[i] += offset;
        work.right[i] = work.right[i] ? work.right[i] + offset : work.fresh[1];
    }
    bi_block block = {plan->outer_depth, row & (((size_t)1 << plan->outer_depth) - 1)};
    work_block(job->stage, &work, 0, plan->log_power - plan->outer_depth, block);
}

bi_status bi_work_rows(bi_context *context, const bi_stage *stage, const bi_row_work *work,
                       const bi_spare_rows *spare) {
    const bi_plan *plan = stage->plan;
    row_job job = {stage, work, spare};
    return bi_parallel_for(context, thread_count(context, plan), plan->rows,
                           plan->row_points * plan->log_power, row_task, &job);
}

/* Phase three. */

typedef struct {
    const bi_plan *plan;
    const bi_twiddles *twiddles;
    double *points;
    const bi_output *output;
    size_t whole_units;           /* those that fit the output */
    word partial_unit[WORD_BITS]; /* where the next one goes instead */
} carry_job;

static void carry_task(void *argument, size_t tile) {
    carry_job *job = argument;
    const bi_plan *plan = job->plan;
    const bi_ring *ring = plan->ring;
    size_t column = tile * tile_points(plan);
    for (unsigned channel = 0; channel < ring->channels; channel++)
        inverse_tile(&(bi_stage){plan, job->twiddles, channel},
                     job->points + channel * plan->channel_stride, column);

    BI_ASSERT(ring->lanes <= MAX_LANES);
    bi_unit batch[MAX_LANES];
    unsigned waiting = 0;
    for (size_t row = 0; row < plan->rows; row++) {
        for (size_t part = 0; part < ring->parts; part++) {
            const double *digits = point_at(plan, job->points, row, column) + part * ring->lanes;
            size_t unit = (part * plan->length + row * plan->row_points + column) / BI_UNIT_DIGITS;
            size_t end = min_size(unit + tile_points(plan) / BI_UNIT_DIGITS, job->whole_units + 1);
            for (; unit < end; unit++) {
                word *words = unit < job->whole_units ? job->output->words + unit * plan->width
                                                      : job->partial_unit;
                batch[waiting++] = (bi_unit){digits, words, &job->output->unit_carries[unit]};
                digits += BI_UNIT_DIGITS * ring->parts;
                if (waiting < ring->lanes) continue;
                ring->carry(plan, batch, job->output->negate);
                waiting = 0;
            }
        }
    }
    if (waiting == 0) return;
    for (; waiting < ring->lanes; waiting++) batch[waiting] = batch[waiting - 1];
    ring->carry(plan, batch, job->output->negate);
}

/* Each unit has left a carry for the next. Adding it rarely goes past the second word. */
static void join_units(bi_output *output, size_t width) {
    signed_double_word carry = 0;
    for (size_t start = 0, unit = 0; start < output->size; start += width)
        carry = output->unit_carries[unit++] +
                bi_add_signed(output->words + start, min_size(width, output->size - start), carry);
    output->carry = carry;
}

bi_status bi_carry_columns(bi_context *context, const bi_plan *plan, const bi_twiddles *twiddles,
                           double *points, bi_output *output) {
    BI_ASSERT(output->size <= plan->bits / WORD_BITS);
    carry_job job;
    job.plan = plan;
    job.twiddles = twiddles;
    job.points = points;
    job.output = output;
    job.whole_units = output->size / plan->width;
    BI_TRY(bi_parallel_for(context, thread_count(context, plan), tile_count(plan),
                           plan->ring->channels * tile_work(plan), carry_task, &job));
    size_t written = job.whole_units * plan->width;
    bi_copy(output->words + written, job.partial_unit, output->size - written);
    join_units(output, plan->width);
    return BI_OK;
}

/* The phases on points that are already packed. */

typedef struct {
    const bi_stage *stage;
    double *points;
    bi_direction direction;
} tile_job;

static void tile_task(void *argument, size_t tile) {
    const tile_job *job = argument;
    size_t column = tile * tile_points(job->stage->plan);
    if (job->direction == BI_FORWARD) forward_tile(job->stage, job->points, column);
    else inverse_tile(job->stage, job->points, column);
}

static bi_status top_levels(bi_context *context, tile_job job) {
    const bi_plan *plan = job.stage->plan;
    if (plan->rows == 1) return BI_OK;
    return bi_parallel_for(context, thread_count(context, plan), tile_count(plan), tile_work(plan),
                           tile_task, &job);
}

bi_status bi_convolve_points(bi_context *context, const bi_stage *stage, double *points,
                             double *other) {
    bool square = other == points;
    bi_row_work work = {
        .fresh = {points},
        .left = {points},
        .right = {square ? points : NULL},
        .out = points,
        .fresh_count = square ? 1 : 2,
        .term_count = 1,
    };
    BI_TRY(top_levels(context, (tile_job){stage, points, BI_FORWARD}));
    if (!square) BI_TRY(top_levels(context, (tile_job){stage, other, BI_FORWARD}));
    BI_TRY(bi_work_rows(context, stage, &work, &(bi_spare_rows){.own = other}));
    return top_levels(context, (tile_job){stage, points, BI_INVERSE});
}

double bi_observed_error(const bi_plan *plan, const double *points) {
    bi_rounding rounding = bi_round_to_nearest();
    double largest = 0, scale = 1.0 / (double)plan->length;
    for (size_t row = 0; row < plan->rows; row++) {
        for (size_t i = 0; i < plan->row_points * plan->ring->parts; i++)
            largest = fmax(largest, fabs(points[i] * scale - round(points[i] * scale)));
        points += plan->row_stride;
    }
    bi_restore_rounding(rounding);
    return largest;
}
