/* Runs a ring's real passes on a few points. Each pass starts with every point as bad as the worst
 * that the last one left, so one block stands for all the blocks of a transform of any length.
 *
 * A model encodes its facts so that, among points, a larger double is a worse one. */
#ifndef PROOF_WALK_H
#define PROOF_WALK_H

#include "schedule.h"

struct points : std::vector<double> {
    using std::vector<double>::vector;
    double worst() const { return *std::max_element(begin(), end()); }
};

/* Any pass but a leaf. An odd one runs for long enough to meet each phase of its twist. */
static double after_pass(const bi_stage &stage, pass_kind kind, bi_block block, double input) {
    const bi_ring *ring = stage.plan->ring;
    bool odd = kind == FORWARD_ODD || kind == INVERSE_ODD;
    size_t count = ring->parts * LANES * (odd ? stage.plan->odd : 1);
    points x(count * (odd ? stage.plan->odd : 4), input);
    switch (kind) {
    case FORWARD_ODD: ring->forward_odd(&stage, x.data(), count, count, 0); break;
    case INVERSE_ODD: ring->inverse_odd(&stage, x.data(), count, count, 0); break;
    case FORWARD_RADIX4: ring->forward_radix4(&stage, x.data(), count, count, block); break;
    case INVERSE_RADIX4: ring->inverse_radix4(&stage, x.data(), count, count, block); break;
    default: REQUIRE(false, "no way to run a pass of kind %d", kind);
    }
    return x.worst();
}

static double after_forward_leaf(const bi_stage &stage, unsigned log_points, bi_block block,
                                 double input) {
    points x((size_t)stage.plan->ring->parts << log_points, input);
    bi_row_work work = {.fresh = {x.data()}, .fresh_count = 1};
    stage.plan->ring->leaf(&stage, &work, 0, log_points, block);
    return x.worst();
}

/* The pointwise step and the inverse: the worst of a product and, with `sums`, of a sum of two and
 * a difference. */
static double after_inverse_leaf(const bi_stage &stage, unsigned log_points, bi_block block,
                                 double spectrum, bool sums = true) {
    points x((size_t)stage.plan->ring->parts << log_points, spectrum), out(x.size()), results;
    for (auto [terms, subtract] : {std::pair{1u, false}, {2u, false}, {2u, true}}) {
        if (terms == 2 && !sums) break;
        bi_row_work work = {.left = {x.data(), x.data()},
                            .right = {x.data(), x.data()},
                            .out = out.data(),
                            .term_count = terms,
                            .subtract = subtract};
        stage.plan->ring->leaf(&stage, &work, 0, log_points, block);
        results.push_back(out.worst());
    }
    return results.worst();
}

/* A whole leaf on fresh factors: the worst of a square and a product of two. */
static double after_whole_leaf(const bi_stage &stage, unsigned log_points, bi_block block,
                               double input) {
    points results;
    for (unsigned fresh : {1, 2}) {
        points x((size_t)stage.plan->ring->parts << log_points, input), y = x;
        bi_row_work work = {.fresh = {x.data(), y.data()},
                            .left = {x.data()},
                            .right = {fresh == 2 ? y.data() : x.data()},
                            .out = x.data(),
                            .fresh_count = fresh,
                            .term_count = 1};
        stage.plan->ring->leaf(&stage, &work, 0, log_points, block);
        results.push_back(x.worst());
    }
    return results.worst();
}

/* Carries the same unit in every lane. The model sees the outcome through rule::leave. */
static void run_carry(bi_plan plan, const std::vector<double> &channel_values) {
    plan.channel_stride = BI_UNIT_DIGITS * plan.ring->parts;
    points x;
    for (double value : channel_values) x.insert(x.end(), plan.channel_stride, value);
    word words[WORD_BITS];
    signed_double_word carry;
    std::vector<bi_unit> units(LANES, bi_unit{x.data(), words, &carry});
    plan.ring->carry(&plan, units.data(), false);
}

#endif
