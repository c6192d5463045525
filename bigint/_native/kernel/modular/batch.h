/* Many modular powers at once. None of this runs in constant time. */
#ifndef BI_BATCH_H
#define BI_BATCH_H

#include "kernel/arch/ifma.h"
#include "kernel/modular/power.h"

/* Spreads the powers over lanes and threads. Reorders the array. Each base should be about as short
 * as its modulus, since setting up one power is not interrupted. */
bi_status bi_power_mod_many(bi_context *, bi_power *powers, size_t count);

/* One power a lane, paused as a bi_single_run is. The moduli are odd, the first is the longest, and
 * it fits BI_IFMA_MODULUS_DIGITS. */
typedef struct {
    const bi_power *powers;
    size_t count, digits, bits_left;
    unsigned window;
    word inverses[BI_MAX_LANES];
    word *slots;
} bi_lanes_run;

bi_status bi_lanes_open(bi_context *, bi_lanes_run *, const bi_power *, size_t count);
void bi_lanes_advance(bi_lanes_run *, size_t work);
void bi_lanes_close(bi_lanes_run *);

#endif
