/* A batch of modular powers. Similar ones share the lanes of a vector. Each thread has a runner,
 * which takes one group after another and pauses now and then so that the caller can poll. */
#include "kernel/memory.h"
#include "kernel/modular/batch.h"
#include "kernel/pool.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A tenth of the 0.2 s that Ctrl-C may take. */
#define SLICE_NANOSECONDS (20 * BI_MILLISECOND)
/* Between two looks at the clock: about a hundredth of a slice. */
#define WORK_PER_STEP ((size_t)BI_WORK_PER_POLL / 2)

static bool suits_lanes(const bi_power *power) {
    return power->modulus.words[0] % 2 == 1 &&
           bi_montgomery_digits(power->modulus) <= BI_IFMA_MODULUS_DIGITS;
}

static double cost(size_t modulus_words, size_t exponent_bits) {
    return (double)bi_product_work(modulus_words) * (double)exponent_bits;
}

static int descending(size_t a, size_t b) { return (a < b) - (a > b); }

static int largest_first(const void *left, const void *right) {
    const bi_power *a = left, *b = right;
    int order = descending(suits_lanes(a), suits_lanes(b));
    if (!order)
        order = descending(bi_montgomery_digits(a->modulus), bi_montgomery_digits(b->modulus));
    return order ? order : descending(a->exponent.size, b->exponent.size);
}

/* How many of the next powers run together. Every lane pays for the longest operands. */
static size_t group_size(const bi_context *context, const bi_power *powers, size_t available) {
    if (powers[0].modulus.size < bi_threshold(context, BI_pow_lanes)) return 1;
    size_t count = 0, longest_exponent = 0;
    double separately = 0;
    for (; count < min_size(available, bi_active.ifma->lanes) && suits_lanes(&powers[count]);
         count++) {
        size_t bits = bi_bit_length(powers[count].exponent);
        longest_exponent = max_size(longest_exponent, bits);
        separately += cost(powers[count].modulus.size, bits);
    }
    /* A lane costs the same, full or empty. */
    double lane_share = (double)bi_threshold(context, BI_pow_lane_cost) / 1000;
    double together =
        lane_share * bi_active.ifma->lanes * cost(powers[0].modulus.size, longest_exponent);
    return count > 1 && together <= separately ? count : 1;
}

typedef struct {
    enum { IDLE, SINGLE, LANES } state;
    bi_single_run single;
    bi_lanes_run lanes;
} group_runner;

typedef struct {
    const bi_context *context;
    const bi_power *powers;
    size_t *group_starts, group_count;
    atomic_size_t next_group, finished_groups;
    _Atomic bi_status status;
    group_runner *runners;
} power_batch;

static void close_run(group_runner *runner) {
    if (runner->state == SINGLE) bi_single_close(&runner->single);
    if (runner->state == LANES) bi_lanes_close(&runner->lanes);
    runner->state = IDLE;
}

static bi_status open_run(bi_context *context, const power_batch *batch, group_runner *runner,
                          size_t group) {
    const bi_power *powers = batch->powers + batch->group_starts[group];
    size_t count = batch->group_starts[group + 1] - batch->group_starts[group];
    runner->state = count == 1 ? SINGLE : LANES;
    return count == 1 ? bi_single_open(context, &runner->single, powers)
                      : bi_lanes_open(context, &runner->lanes, powers, count);
}

static bi_status run_slice(power_batch *batch, group_runner *runner) {
    bi_context context = bi_task_context(batch->context);
    int64_t deadline = bi_nanoseconds() + SLICE_NANOSECONDS;
    do {
        if (runner->state == IDLE) {
            size_t group = batch->next_group++;
            if (group >= batch->group_count) break;
            BI_TRY(open_run(&context, batch, runner, group));
        }
        if (runner->state == LANES) bi_lanes_advance(&runner->lanes, WORK_PER_STEP);
        else BI_TRY(bi_single_advance(&context, &runner->single, WORK_PER_STEP));
        if ((runner->state == LANES ? runner->lanes.bits_left : runner->single.bits_left) == 0) {
            close_run(runner);
            batch->finished_groups++;
        }
    } while (bi_nanoseconds() < deadline);
    return BI_OK;
}

static void slice_task(void *argument, size_t index) {
    power_batch *batch = argument;
    bi_status status = run_slice(batch, &batch->runners[index]);
    if (status != BI_OK) batch->status = status;
}

static bi_status run_groups(bi_context *context, power_batch *batch, double work) {
    size_t worthwhile =
        work < (double)bi_threshold(context, BI_pow_threads) ? 1 : batch->group_count;
    unsigned threads = (unsigned)min_size(bi_threads(context), worthwhile);
    batch->runners = bi_allocate(threads * sizeof(group_runner));
    if (!batch->runners) return BI_NO_MEMORY;
    for (unsigned i = 0; i < threads; i++) batch->runners[i].state = IDLE;

    size_t slice_work = work < BI_WORK_PER_POLL ? (size_t)work : BI_WORK_PER_POLL + 1;
    bi_status status = BI_OK;
    while (status == BI_OK && batch->finished_groups < batch->group_count) {
        status = bi_parallel_for(context, threads, threads, slice_work, slice_task, batch);
        if (status == BI_OK) status = batch->status;
    }
    for (unsigned i = 0; i < threads; i++) close_run(&batch->runners[i]);
    bi_release(batch->runners);
    return status;
}

bi_status bi_power_mod_many(bi_context *context, bi_power *powers, size_t count) {
    if (count == 0) return BI_OK;
    qsort(powers, count, sizeof *powers, largest_first);
    power_batch batch = {.context = context, .powers = powers};
    batch.group_starts = bi_allocate((count + 1) * sizeof(size_t));
    if (!batch.group_starts) return BI_NO_MEMORY;
    double work = 0;
    for (size_t start = 0; start < count;
         start += group_size(context, powers + start, count - start)) {
        batch.group_starts[batch.group_count++] = start;
        work += cost(powers[start].modulus.size, bi_bit_length(powers[start].exponent));
    }
    batch.group_starts[batch.group_count] = count;
    bi_status status = run_groups(context, &batch, work);
    bi_release(batch.group_starts);
    return status;
}
