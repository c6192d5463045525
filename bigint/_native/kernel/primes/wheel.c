#include "kernel/primes/wheel.h"

#include "kernel/primes/small_primes.h"
#include "kernel/roots/sqrt.h"

#define FIRST_SIEVING_PRIME 7

static const uint8_t bit_of_residue[BI_WHEEL] = {
    [1] = 1, [7] = 2, [11] = 4, [13] = 8, [17] = 16, [19] = 32, [23] = 64, [29] = 128,
};

/* The multiple p (30 k + r) lies in byte p k + p r / 30, at a bit that does not depend on k. So
 * each run of p bytes has the same eight multiples. The first byte is `phase` bytes into such a
 * run. */
static void cross_out(uint8_t *restrict bytes, size_t count, size_t p, size_t phase) {
    size_t offsets[BI_SPOKES], run = 0;
    uint8_t masks[BI_SPOKES];
    for_unrolled (size_t i = 0; i < BI_SPOKES; i++) {
        size_t multiple = p * bi_wheel_number(i), byte = multiple / BI_WHEEL;
        offsets[i] = byte - phase + (p & -(size_t)(byte < phase));
        masks[i] = (uint8_t)~bit_of_residue[multiple % BI_WHEEL];
    }
    for (; run + p <= count; run += p)
        for_unrolled (size_t i = 0; i < BI_SPOKES; i++) bytes[run + offsets[i]] &= masks[i];
    /* What is past the end goes to the spare byte, since a branch here would often be missed. */
    for_unrolled (size_t i = 0; i < BI_SPOKES; i++)
        bytes[min_size(run + offsets[i], count)] &= masks[i];
}

static bi_status cross_out_run(bi_context *context, uint8_t *bytes, size_t count, bi_natural first,
                               bi_primes primes) {
    const word low = bi_bits_at(first, 0);
    for (size_t i = 0; i < primes.count; i++) {
        const word p = primes.values[i];
        if (first.size > 1) {
            word phase = bi_active.words->divide_by_word(NULL, first.words, first.size, 0, p);
            cross_out(bytes, count, p, phase);
        } else {
            cross_out(bytes, count, p, low % p);
            if (low <= p / BI_WHEEL && p / BI_WHEEL < low + count)
                bytes[p / BI_WHEEL - low] |= bit_of_residue[p % BI_WHEEL];
        }
        BI_TRY(bi_spend(context, 4 * first.size + 8 * BI_SPOKES));
    }
    return BI_OK;
}

bi_status bi_sieve_wheel(bi_context *context, uint8_t *bytes, size_t count, bi_natural first,
                         word depth) {
    memset(bytes, UINT8_MAX, count + 1);
    if (first.size == 0) bytes[0] &= ~bit_of_residue[1];
    bi_prime_walk walk = {.start = FIRST_SIEVING_PRIME, .stop = depth};
    bi_status status = bi_spend(context, 2 * BI_SPOKES * count); /* a bit is cleared about twice */
    while (status == BI_OK && !bi_walk_is_over(&walk)) {
        bi_primes run;
        status = bi_walk_advance(context, &walk, &run);
        if (status == BI_OK) status = cross_out_run(context, bytes, count, first, run);
    }
    bi_walk_close(&walk);
    return status;
}

word bi_full_depth(word stop) {
    word remainder;
    return bi_sqrt_word(&remainder, BI_WHEEL * stop) + 1;
}
