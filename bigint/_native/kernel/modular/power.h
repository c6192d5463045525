/* Modular powers. None of this runs in constant time. */
#ifndef BI_POWER_H
#define BI_POWER_H

#include "kernel/modular/residues.h"

/* result = base^exponent modulo `modulus`, in modulus.size words. Requires exponent >= 1 and
 * modulus > 1. */
typedef struct {
    word *result;
    bi_natural base, exponent, modulus;
} bi_power;

/* By the best of the ways below. The result overlaps no operand. */
bi_status bi_power_mod(bi_context *, const bi_power *);

/* The same, with a reducer that was prepared for the modulus, or NULL. */
bi_status bi_power_mod_kept(bi_context *, const bi_power *, const bi_reducer *);

/* By sliding windows on the residues of the whole modulus. */
bi_status bi_power_in_ring(bi_context *, const bi_power *);

/* By the odd part of an even modulus and its power of two. */
bi_status bi_even_power_mod(bi_context *, const bi_power *);

/* Powers that can be paused, so that a thread can stop to let its caller poll. `advance` does about
 * `work`, and writes the results once bits_left reaches 0. Close a run even if it failed. */

typedef struct {
    const bi_power *power;
    bi_residues ring;
    unsigned window;
    size_t bits_left;
    bool started;
    bool by_words; /* whether the powers of the base are single words, and not in a table */
} bi_single_run;

bi_status bi_single_open(bi_context *, bi_single_run *, const bi_power *);
bi_status bi_single_advance(bi_context *, bi_single_run *, size_t work);
void bi_single_close(bi_single_run *);

#endif
