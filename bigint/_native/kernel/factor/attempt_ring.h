/* Arithmetic modulo an odd n, for several attempts to split it at once: one in each lane. Behind it
 * is the word ring, the lane ring, or for a longer n a product and a division.
 *
 * Slots are tight or loose, as modular/lane_ring.h defines them. No step returns a status. The
 * first failure is kept, and later steps do nothing, so a loop need only look now and then. */
#ifndef BI_ATTEMPT_RING_H
#define BI_ATTEMPT_RING_H

#include "kernel/modular/lane_ring.h"
#include "kernel/platform/rounding.h"
#include "kernel/primes/word_ring.h"

typedef struct bi_attempt_ring bi_attempt_ring;
typedef void bi_attempt_step(bi_attempt_ring *, word *r, const word *a, const word *b);

typedef struct {
    bi_attempt_step *multiply, *add, *subtract;
    /* Sets one lane of r to x. */
    void (*enter)(bi_attempt_ring *, word *r, size_t lane, word x);
    /* Writes each lane's value in n.size words. The slot is destroyed. */
    void (*leave)(bi_attempt_ring *, word *values, word *a);
} bi_attempt_steps;

struct bi_attempt_ring {
    /* While the ring is open the processor rounds to nearest, so all work uses this context. Its
     * poll puts the mode back around the caller's. */
    bi_context context;
    bi_context *caller;
    bi_rounding caller_rounding;
    bi_status status;
    bi_attempt_steps steps;
    bi_natural n;
    size_t lanes, size, work; /* the words of one slot, and the work of one product */
    word *slots;
    union {
        bi_word_ring in_word;
        bi_lane_ring in_lanes;
        word *product;
    };
};

/* At most BI_MAX_LANES. */
size_t bi_attempt_lanes(bi_natural n);

/* Makes room for `slots` slots, and returns whether it could. n > 1 must outlive the ring. Close
 * it even on failure, which gives the status. */
bool bi_attempt_open(bi_context *, bi_attempt_ring *, bi_natural n, size_t slots);
bi_status bi_attempt_close(bi_attempt_ring *);

void bi_attempt_fail(bi_attempt_ring *, bi_status);

/* Takes note of a status. Returns whether all is still well. */
INLINE bool bi_attempt_note(bi_attempt_ring *ring, bi_status status) {
    if (UNLIKELY(status != BI_OK)) bi_attempt_fail(ring, status);
    return ring->status == BI_OK;
}

INLINE word *bi_attempt_slot(const bi_attempt_ring *ring, size_t index) {
    return ring->slots + index * ring->size;
}

INLINE void bi_attempt_multiply(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    bi_attempt_note(ring, bi_spend(&ring->context, ring->work));
    ring->steps.multiply(ring, r, a, b);
}

INLINE void bi_attempt_square(bi_attempt_ring *ring, word *r, const word *a) {
    bi_attempt_multiply(ring, r, a, a);
}

INLINE void bi_attempt_add(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    ring->steps.add(ring, r, a, b);
}

INLINE void bi_attempt_subtract(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    ring->steps.subtract(ring, r, a, b);
}

INLINE void bi_attempt_copy(const bi_attempt_ring *ring, word *r, const word *a) {
    bi_copy(r, a, ring->size);
}

/* Sets lane l of r to first + l stride. */
INLINE void bi_attempt_enter_run(bi_attempt_ring *ring, word *r, word first, word stride) {
    for (size_t lane = 0; lane < ring->lanes; lane++)
        ring->steps.enter(ring, r, lane, first + lane * stride);
}

#endif
