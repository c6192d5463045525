/* Residues with one number in each lane of a vector, and an odd modulus for each lane. A slot holds
 * a residue for every lane, in Montgomery's form, and may be copied. All lanes take each step.
 *
 * Nothing is reduced further than the next step needs. A slot is tight, below 2m, or loose, below
 * 4m, and a tight one may stand for a loose one:
 *
 *   enter               gives tight
 *   multiply, square    take loose, and give tight
 *   add, subtract       take tight, and give loose
 *   tighten             takes loose, and gives tight
 *
 * So (a + b)(c - d) needs no reduction, and a + b + c needs one `tighten`. A result may be one of
 * its operands. One thread uses a ring at a time.
 *
 * Only `open` and `enter` can fail or poll. The products and `leave` need round-to-nearest, which a
 * task of bi_parallel_for has, and bi_round_to_nearest gives elsewhere. */
#ifndef BI_LANE_RING_H
#define BI_LANE_RING_H

#include "kernel/arch/lane_loops.h"
#include "kernel/context.h"

typedef struct {
    bi_lane_moduli prepared;
    bi_lane_products products;
    bi_natural moduli[BI_MAX_LANES];
    size_t size; /* the words of one slot */
    size_t work; /* of one product, in all lanes */
    word *slots;
} bi_lane_ring;

/* At most BI_MAX_LANES. */
INLINE size_t bi_lane_count(void) { return bi_active.ifma->lanes; }

INLINE bool bi_fits_lane(bi_natural m) {
    return m.words[0] % 2 == 1 && bi_montgomery_digits(m) <= BI_LANE_DIGITS;
}

/* Makes room for `slots` slots, which start as 0. Lane l gets moduli[l], and the lanes from `count`
 * on get moduli[0], so a count of 1 gives all the same. Each modulus is above 1, fits a lane and
 * outlives the ring. Close the ring even on failure. */
bi_status bi_lane_ring_open(bi_lane_ring *, const bi_natural *moduli, size_t count, size_t slots);
void bi_lane_ring_close(bi_lane_ring *);

INLINE word *bi_lane_slot(const bi_lane_ring *ring, size_t index) {
    return ring->slots + index * ring->size;
}

/* Sets one lane of r to x, of any size. */
bi_status bi_lane_enter(bi_context *, const bi_lane_ring *, word *r, size_t lane, bi_natural x);

/* Sets every lane of r to x. */
bi_status bi_lane_enter_all(bi_context *, const bi_lane_ring *, word *r, bi_natural x);

/* Takes a loose slot out of Montgomery's form. The result serves only bi_lane_read. */
void bi_lane_leave(const bi_lane_ring *, word *plain, const word *a);

/* r gets the lane's value, below its modulus, in as many words as that modulus has. */
void bi_lane_read(const bi_lane_ring *, word *r, const word *plain, size_t lane);

/* For assertions. */
bool bi_rounds_to_nearest(void);

INLINE void bi_lane_multiply(const bi_lane_ring *ring, word *r, const word *a, const word *b) {
    BI_ASSERT(bi_rounds_to_nearest());
    ring->products.multiply(&ring->prepared, r, a, b);
}

INLINE void bi_lane_square(const bi_lane_ring *ring, word *r, const word *a) {
    BI_ASSERT(bi_rounds_to_nearest());
    ring->products.square(&ring->prepared, r, a, a);
}

INLINE void bi_lane_add(const bi_lane_ring *ring, word *r, const word *a, const word *b) {
    bi_active.lanes->add(&ring->prepared, r, a, b);
}

INLINE void bi_lane_subtract(const bi_lane_ring *ring, word *r, const word *a, const word *b) {
    bi_active.lanes->subtract(&ring->prepared, r, a, b);
}

INLINE void bi_lane_tighten(const bi_lane_ring *ring, word *r, const word *a) {
    bi_active.lanes->tighten(&ring->prepared, r, a);
}

/* Lane l of r becomes lane l of sources[l]. */
INLINE void bi_lane_select(const bi_lane_ring *ring, word *r, const word *const *sources) {
    bi_active.lanes->select(r, sources, ring->prepared.digits);
}

/* One lane, out of a slot and into one, as prepared.digits words in a row. It may move to any lane
 * that has the same modulus and digits. */
void bi_lane_store(const bi_lane_ring *, word *row, const word *a, size_t lane);
void bi_lane_load(const bi_lane_ring *, word *r, size_t lane, const word *row);

#endif
