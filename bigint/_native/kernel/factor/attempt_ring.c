#include "kernel/factor/attempt_ring.h"

#include "kernel/div/div.h"
#include "kernel/memory.h"
#include "kernel/modular/residues.h"
#include "kernel/mul/mul.h"

/* One word. A product takes about 12 cycles and keeps the multiplier busy for 3, so four fill it.
 */

#define WORD_LANES 4

INLINE void in_each_word(word (*step)(bi_word_ring, word, word), const bi_attempt_ring *ring,
                         word *r, const word *a, const word *b) {
    const bi_word_ring in_word = ring->in_word;
    for_unrolled (size_t lane = 0; lane < WORD_LANES; lane++)
        r[lane] = step(in_word, a[lane], b[lane]);
}

static void multiply_words(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    in_each_word(bi_word_ring_multiply, ring, r, a, b);
}

static void add_words(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    in_each_word(bi_word_ring_add, ring, r, a, b);
}

static void subtract_words(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    in_each_word(bi_word_ring_subtract, ring, r, a, b);
}

static void enter_word(bi_attempt_ring *ring, word *r, size_t lane, word x) {
    r[lane] = (word)((double_word)x * ring->in_word.one % ring->in_word.modulus);
}

static void leave_words(bi_attempt_ring *ring, word *values, word *a) {
    for (size_t lane = 0; lane < WORD_LANES; lane++)
        values[lane] = bi_word_ring_multiply(ring->in_word, a[lane], 1);
}

static bi_status open_words(bi_attempt_ring *ring, size_t slots) {
    ring->steps =
        (bi_attempt_steps){multiply_words, add_words, subtract_words, enter_word, leave_words};
    ring->in_word = bi_word_ring_of(ring->n.words[0]);
    ring->size = WORD_LANES;
    ring->slots = bi_allocate_words(slots * WORD_LANES);
    return ring->slots ? BI_OK : BI_NO_MEMORY;
}

/* The lanes of a vector. */

static void multiply_lanes(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    if (a == b) bi_lane_square(&ring->in_lanes, r, a);
    else bi_lane_multiply(&ring->in_lanes, r, a, b);
}

static void add_lanes(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    bi_lane_add(&ring->in_lanes, r, a, b);
}

static void subtract_lanes(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    bi_lane_subtract(&ring->in_lanes, r, a, b);
}

static void enter_lane(bi_attempt_ring *ring, word *r, size_t lane, word x) {
    bi_attempt_note(ring,
                    bi_lane_enter(&ring->context, &ring->in_lanes, r, lane, bi_trimmed(&x, 1)));
}

static void leave_lanes(bi_attempt_ring *ring, word *values, word *a) {
    bi_lane_leave(&ring->in_lanes, a, a);
    for (size_t lane = 0; lane < ring->lanes; lane++)
        bi_lane_read(&ring->in_lanes, values + lane * ring->n.size, a, lane);
}

static bi_status open_lanes(bi_attempt_ring *ring, size_t slots) {
    ring->steps =
        (bi_attempt_steps){multiply_lanes, add_lanes, subtract_lanes, enter_lane, leave_lanes};
    BI_TRY(bi_lane_ring_open(&ring->in_lanes, &ring->n, 1, slots));
    ring->size = ring->in_lanes.size;
    ring->slots = ring->in_lanes.slots;
    return BI_OK;
}

/* One long number, always below n. */

static void multiply_long(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    bi_context *context = &ring->context;
    if (bi_attempt_note(ring, bi_mul(context, ring->product, a, ring->size, b, ring->size)))
        bi_attempt_note(ring,
                        bi_mod(context, r, bi_trimmed(ring->product, 2 * ring->size), ring->n));
}

static void add_long(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    if (bi_add_same(r, a, b, ring->size) || bi_compare(r, ring->n.words, ring->size) >= 0)
        bi_sub_same(r, r, ring->n.words, ring->size);
}

static void subtract_long(bi_attempt_ring *ring, word *r, const word *a, const word *b) {
    if (bi_sub_same(r, a, b, ring->size)) bi_add_same(r, r, ring->n.words, ring->size);
}

static void enter_long(bi_attempt_ring *ring, word *r, size_t lane, word x) {
    BI_ASSERT(lane == 0);
    bi_copy_padded(r, ring->size, bi_trimmed(&x, 1));
}

static void leave_long(bi_attempt_ring *ring, word *values, word *a) {
    bi_copy(values, a, ring->size);
}

static bi_status open_long(bi_attempt_ring *ring, size_t slots) {
    ring->steps =
        (bi_attempt_steps){multiply_long, add_long, subtract_long, enter_long, leave_long};
    ring->size = ring->n.size;
    ring->slots = bi_allocate_words((slots + 2) * ring->size);
    if (!ring->slots) return BI_NO_MEMORY;
    ring->product = bi_attempt_slot(ring, slots);
    return BI_OK;
}

/* After a failure. */

#define UNUSED __attribute__((unused))

static void skip_step(UNUSED bi_attempt_ring *ring, UNUSED word *r, UNUSED const word *a,
                      UNUSED const word *b) {}
static void skip_enter(UNUSED bi_attempt_ring *ring, UNUSED word *r, UNUSED size_t lane,
                       UNUSED word x) {}
static void skip_leave(UNUSED bi_attempt_ring *ring, UNUSED word *values, UNUSED word *a) {}

void bi_attempt_fail(bi_attempt_ring *ring, bi_status status) {
    if (ring->status == BI_OK) ring->status = status;
    ring->steps = (bi_attempt_steps){skip_step, skip_step, skip_step, skip_enter, skip_leave};
    ring->context.poll = NULL;
}

static bi_status poll_caller(bi_context *context) {
    bi_attempt_ring *ring = (bi_attempt_ring *)context;
    bi_restore_rounding(ring->caller_rounding);
    bi_status status = ring->caller->poll ? ring->caller->poll(ring->caller) : BI_OK;
    ring->caller_rounding = bi_round_to_nearest();
    return status;
}

static bool uses_lanes(bi_natural n) { return n.size > 1 && bi_fits_lane(n); }

size_t bi_attempt_lanes(bi_natural n) {
    return n.size == 1 ? WORD_LANES : uses_lanes(n) ? bi_lane_count() : 1;
}

bool bi_attempt_open(bi_context *caller, bi_attempt_ring *ring, bi_natural n, size_t slots) {
    BI_ASSERT(bi_bit_length(n) > 1 && n.words[0] % 2 == 1);
    *ring = (bi_attempt_ring){.context = *caller,
                              .caller = caller,
                              .caller_rounding = bi_round_to_nearest(),
                              .n = n,
                              .lanes = bi_attempt_lanes(n),
                              .work = 2 * bi_product_work(n.size)};
    ring->context.poll = poll_caller;
    return bi_attempt_note(ring, n.size == 1     ? open_words(ring, slots)
                                 : uses_lanes(n) ? open_lanes(ring, slots)
                                                 : open_long(ring, slots));
}

bi_status bi_attempt_close(bi_attempt_ring *ring) {
    if (uses_lanes(ring->n)) bi_lane_ring_close(&ring->in_lanes);
    else bi_release(ring->slots);
    bi_restore_rounding(ring->caller_rounding);
    ring->caller->credit = ring->context.credit;
    return ring->status;
}
