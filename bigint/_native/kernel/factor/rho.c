/* Pollard's rho, with the cycle finding of Brent ("An improved Monte Carlo factorization
 * algorithm", 1980, section 7). Attempt k walks by x^2 + k + 1. */
#include "kernel/factor/attempts.h"

enum { CONSTANT, SQUARE, FIXED, SCRATCH, PRODUCT, SLOTS };

/* The walk is kept as x^2, which is tight. Two squares differ by a multiple of what the xs do. */
static void step(bi_attempt_ring *ring) {
    word *square = bi_attempt_slot(ring, SQUARE);
    bi_attempt_add(ring, square, square, bi_attempt_slot(ring, CONSTANT));
    bi_attempt_square(ring, square, square);
}

bi_status bi_rho(bi_context *context, word *residues, bi_natural n, word first, word span) {
    bi_attempt_ring ring;
    if (!bi_attempt_open(context, &ring, n, SLOTS)) return bi_attempt_close(&ring);
    word *square = bi_attempt_slot(&ring, SQUARE), *fixed = bi_attempt_slot(&ring, FIXED);
    word *difference = bi_attempt_slot(&ring, SCRATCH), *product = bi_attempt_slot(&ring, PRODUCT);
    bi_attempt_enter_run(&ring, bi_attempt_slot(&ring, CONSTANT), first + 1, 1);
    bi_attempt_enter_run(&ring, square, 4, 0);
    bi_attempt_enter_run(&ring, product, 1, 0);
    for (word run = 1; run <= span && ring.status == BI_OK; run *= 2) {
        bi_attempt_copy(&ring, fixed, square);
        for (word i = 0; i < 2 * run && ring.status == BI_OK; i++) {
            step(&ring);
            if (i < run) continue;
            bi_attempt_subtract(&ring, difference, square, fixed);
            bi_attempt_multiply(&ring, product, product, difference);
        }
    }
    ring.steps.leave(&ring, residues, product);
    return bi_attempt_close(&ring);
}
