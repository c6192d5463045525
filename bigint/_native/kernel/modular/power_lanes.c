/* Several modular powers at once, one a lane. All lanes must take the same steps, so the windows
 * are fixed (Handbook of Applied Cryptography, Algorithm 14.82), and each lane picks its own entry
 * of the table. Spare lanes repeat the first power. */
#include "kernel/memory.h"
#include "kernel/modular/batch.h"

/* A sixth bit would save at most 1/5 - 1/6 of a product a bit, under 3%, and double a table that
 * holds every lane. */
#define MAX_WINDOW 5

enum { MODULI, QUOTIENT, POWER, FACTOR, TABLE };

static size_t slot_words(const bi_lanes_run *run) { return run->digits * bi_active.ifma->lanes; }

static word *slot(const bi_lanes_run *run, size_t index) {
    return run->slots + index * slot_words(run);
}

static const bi_power *power_in_lane(const bi_lanes_run *run, size_t lane) {
    return &run->powers[lane < run->count ? lane : 0];
}

static void multiply(const bi_lanes_run *run, size_t result, size_t left, size_t right) {
    bi_active.ifma->montgomery_lanes(slot(run, result), slot(run, left), slot(run, right),
                                     slot(run, MODULI), run->digits, run->inverses,
                                     slot(run, QUOTIENT));
}

/* A window of w bits costs 2^w products for its table and one for every w bits. */
static unsigned fixed_window(size_t bits) {
    unsigned w = 1;
    while (w < MAX_WINDOW && bits > ((size_t)w * (w + 1) << w)) w++;
    return w;
}

static void take_window(bi_lanes_run *run, size_t target) {
    run->bits_left -= run->window;
    const word *sources[BI_MAX_LANES];
    for (size_t lane = 0; lane < bi_active.ifma->lanes; lane++) {
        word bits = bi_bits_at(power_in_lane(run, lane)->exponent, run->bits_left);
        sources[lane] = slot(run, TABLE + (bits & ((1u << run->window) - 1)));
    }
    bi_active.ifma->select_lanes(slot(run, target), sources, run->digits);
}

static bi_status fill_lane(bi_context *context, bi_lanes_run *run, size_t lane) {
    const bi_power *power = power_in_lane(run, lane);
    const bi_natural m = power->modulus, first_powers[2] = {{&(const word){1}, 1}, power->base};
    size_t lanes = bi_active.ifma->lanes;
    BI_ASSERT(bi_montgomery_digits(m) <= run->digits);
    run->inverses[lane] = negated_inverse(m.words[0]);
    bi_words_to_digits(slot(run, MODULI) + lane, run->digits, lanes, m);
    word *reduced = slot(run, QUOTIENT);
    for (size_t k = 0; k < 2; k++) {
        BI_TRY(bi_shifted_mod(context, reduced, first_powers[k], run->digits * BI_DIGIT_BITS, m));
        bi_words_to_digits(slot(run, TABLE + k) + lane, run->digits, lanes,
                           (bi_natural){reduced, m.size});
    }
    return BI_OK;
}

bi_status bi_lanes_open(bi_context *context, bi_lanes_run *run, const bi_power *powers,
                        size_t count) {
    BI_ASSERT(count >= 1 && count <= bi_active.ifma->lanes);
    size_t bits = 0;
    for (size_t i = 0; i < count; i++) bits = max_size(bits, bi_bit_length(powers[i].exponent));
    *run = (bi_lanes_run){.powers = powers, .count = count, .window = fixed_window(bits)};
    run->digits = divide_up(bi_montgomery_digits(powers[0].modulus), BI_IFMA_TILE) * BI_IFMA_TILE;
    /* At least one window follows the first, so that `advance` has work to finish. */
    run->bits_left = max_size(2, divide_up(bits, run->window)) * run->window;
    size_t entries = (size_t)1 << run->window;
    run->slots = bi_allocate_words((TABLE + entries) * slot_words(run));
    if (!run->slots) return BI_NO_MEMORY;

    for (size_t lane = 0; lane < bi_active.ifma->lanes; lane++)
        BI_TRY(fill_lane(context, run, lane));
    for (size_t k = 2; k < entries; k++)
        multiply(run, TABLE + k, TABLE + k / 2, TABLE + (k + 1) / 2);
    take_window(run, POWER);
    return BI_OK;
}

static void write_results(const bi_lanes_run *run) {
    size_t lanes = bi_active.ifma->lanes;
    bi_zero(slot(run, FACTOR), slot_words(run));
    for (size_t lane = 0; lane < lanes; lane++) slot(run, FACTOR)[lane] = 1;
    multiply(run, POWER, POWER, FACTOR);
    for (size_t lane = 0; lane < run->count; lane++) {
        const bi_power *power = &run->powers[lane];
        bi_digits_to_words(power->result, power->modulus.size, slot(run, POWER) + lane, run->digits,
                           lanes);
        bi_finish_reduction(power->result, power->modulus);
    }
}

void bi_lanes_advance(bi_lanes_run *run, size_t work) {
    size_t windows = work / (2 * run->window * run->digits * run->digits) + 1;
    for (; windows > 0 && run->bits_left > 0; windows--) {
        for (unsigned i = 0; i < run->window; i++) multiply(run, POWER, POWER, POWER);
        take_window(run, FACTOR);
        multiply(run, POWER, POWER, FACTOR);
    }
    if (run->bits_left == 0) write_results(run);
}

void bi_lanes_close(bi_lanes_run *run) {
    bi_release(run->slots);
    run->slots = NULL;
}
