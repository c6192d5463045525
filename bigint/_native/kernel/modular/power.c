/* One modular power, by sliding windows (Handbook of Applied Cryptography, Algorithm 14.85). */
#include "kernel/modular/power.h"

/* An eighth bit would double the table to save at most 1/8 - 1/9 of a product a bit, about 1%. */
#define MAX_WINDOW 7

/* A window of w bits costs 2^(w-1) products for its table and one for every w + 1 bits. */
static unsigned sliding_window(size_t bits) {
    unsigned w = 1;
    while (w < MAX_WINDOW && bits > ((size_t)(w + 1) * (w + 2) << (w - 1))) w++;
    return w;
}

/* Slot 0 is the running power, and slot 1 + k holds base^(2k + 1). */
bi_status bi_single_open(bi_context *context, bi_single_run *run, const bi_power *power) {
    BI_ASSERT(power->exponent.size > 0);
    bi_residues *ring = &run->ring;
    run->power = power;
    run->bits_left = bi_bit_length(power->exponent);
    run->window = sliding_window(run->bits_left);
    run->started = false;
    size_t odd_powers = (size_t)1 << (run->window - 1);
    BI_TRY(bi_residues_open(context, ring, power->modulus, 1 + odd_powers));
    word *square = bi_slot(ring, 0), *base = bi_slot(ring, 1);
    BI_TRY(bi_to_residue(context, ring, base, power->base));
    if (odd_powers > 1) BI_TRY(ring->multiply(context, ring, square, base, base));
    for (size_t k = 1; k < odd_powers; k++)
        BI_TRY(ring->multiply(context, ring, bi_slot(ring, k + 1), bi_slot(ring, k), square));
    return BI_OK;
}

bi_status bi_single_advance(bi_context *context, bi_single_run *run, size_t work) {
    const bi_residues *ring = &run->ring;
    word *x = bi_slot(ring, 0);
    size_t stop = run->bits_left - min_size(run->bits_left, work / ring->work + 1);
    while (run->bits_left > stop) {
        /* Takes one zero bit, or the longest odd window. */
        size_t width = min_size(run->window, run->bits_left);
        word bits = bi_bits_at(run->power->exponent, run->bits_left - width) & ((1u << width) - 1);
        unsigned unused =
            bits >> (width - 1) ? (unsigned)__builtin_ctzll(bits) : (unsigned)width - 1;
        bits >>= unused;
        width -= unused;
        run->bits_left -= width;

        const word *factor = bi_slot(ring, 1 + bits / 2);
        if (!run->started) {
            bi_copy(x, factor, ring->size);
            run->started = true;
            continue;
        }
        while (width-- > 0) BI_TRY(ring->multiply(context, ring, x, x, x));
        if (bits) BI_TRY(ring->multiply(context, ring, x, x, factor));
    }
    return run->bits_left ? BI_OK : bi_from_residue(context, ring, run->power->result, x);
}

void bi_single_close(bi_single_run *run) { bi_residues_close(&run->ring); }

bi_status bi_power_mod(bi_context *context, const bi_power *power) {
    bi_single_run run;
    bi_status status = bi_single_open(context, &run, power);
    while (status == BI_OK && run.bits_left)
        status = bi_single_advance(context, &run, SIZE_MAX / 2);
    bi_single_close(&run);
    return status;
}
