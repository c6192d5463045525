/* Counts the roundings of the real FFT, and compares the count with each plan's error factor.
 * The rules are the table "The cost of each operation" in docs/exactness.md. */
#include "kernel/transform/fft/digits.c"
#include "kernel/transform/fft/passes.c"

#include "walk.h"

/* Costs are in millionths of 2^-53, so that they add exactly. */
const word UNIT = 1000000, ROOT_FIVE = 2236068, TABLE_ENTRY = UNIT, COSINE_OR_SINE = 2 * UNIT;

enum role : word {
    LITERAL,      /* a plain double */
    DIGITS,       /* a small integer, so that sums are exact */
    PART,         /* the real or the imaginary part of a point or a twiddle */
    REAL_FACTOR,  /* scales both parts alike */
    HALF_PRODUCT, /* a part times a part, which only its other half may meet */
    ROUNDED,      /* to an integer, at the end */
};

/* A fact is a double above any that the transform names: FACT_BASE + role ROLE_STEP + cost. */
const word FACT_BASE = (word)0x7F << 56, ROLE_STEP = (word)1 << 48;

struct fact {
    role kind;
    word cost;

    fact(role kind, word cost) : kind(kind), cost(cost) {}
    fact(double lane) {
        word bits = __builtin_bit_cast(word, lane);
        bool literal = bits >> 56 != FACT_BASE >> 56;
        kind = literal ? LITERAL : role((bits - FACT_BASE) / ROLE_STEP);
        cost = literal ? 0 : bits % ROLE_STEP;
    }
    operator double() const {
        return __builtin_bit_cast(double, FACT_BASE + kind * ROLE_STEP + cost);
    }
    bool is_part() const { return kind == DIGITS || kind == PART; }
};

static word final_cost;

double rule::negate(double a) { return fact(a).kind == LITERAL ? -a : a; }

double rule::add(double left, double right) {
    fact a = left, b = right;
    word cost = std::max(a.cost, b.cost);
    if (a.kind == DIGITS && b.kind == DIGITS) return a;
    if (a.is_part() && b.is_part()) return fact(PART, cost + UNIT);
    if (a.kind == HALF_PRODUCT && b.kind == HALF_PRODUCT) return fact(PART, cost + ROOT_FIVE);
    REQUIRE(a.is_part() && right == ROUNDER, "no rule for a sum of roles %lu, %lu", a.kind, b.kind);
    return fact(ROUNDED, cost);
}

double rule::add_literal(double a, double literal) { return add(a, literal); }
double rule::subtract(double a, double b) { return add(a, negate(b)); }

/* A literal other than a sign is taken to be correctly rounded. */
double rule::multiply(double left, double right) {
    fact a = left, b = right;
    REQUIRE(a.is_part() && b.kind <= REAL_FACTOR, "no rule for a product of roles %lu, %lu", a.kind,
            b.kind);
    if (fabs(right) == 1) return a;
    if (b.is_part()) return fact(HALF_PRODUCT, a.cost + b.cost);
    return fact(PART, a.cost + (b.kind == LITERAL ? UNIT : b.cost) + UNIT);
}

double rule::multiply_literal(double a, double literal) {
    REQUIRE(literal == sqrt(0.5), "the constant %a is not known to be correctly rounded", literal);
    return multiply(a, literal);
}

/* Outside a complex product, the proof takes no credit for fusing. */
double rule::fused(double a, double b, double c) {
    fact product = multiply(a, b), addend = c;
    if (product.kind != HALF_PRODUCT || addend.kind != HALF_PRODUCT) return add(product, c);
    return fact(PART, std::max(product.cost, addend.cost) + 2 * UNIT);
}

/* The carry also passes finished words through vectors, and those read as literals. */
void rule::leave(double a) {
    if (fact(a).kind == ROUNDED) final_cost = std::max(final_cost, fact(a).cost);
}

/* The ring names this, but the check has its own tables. */
bi_status KERNEL(bi_fft_prepare)(bi_context *, const bi_plan *, bi_twiddles *) { abort(); }

/* Tables for the first block of each depth, which is the only one that is run. */
static bi_twiddles model_twiddles() {
    static points table(
        std::max(sizeof(shared_twiddles), sizeof(base_twiddles) << KERNEL(bi_fft).log_leaf),
        fact(PART, TABLE_ENTRY));
    static points shared = table;
    for (odd_twiddles &odd : ((shared_twiddles *)shared.data())->odd)
        for (bi_complex &root : odd.root) root.re = root.im = fact(REAL_FACTOR, COSINE_OR_SINE);
    bi_twiddles twiddles = {.shared = shared.data(), .base = table.data()};
    for (const void *&entries : twiddles.by_depth) entries = table.data();
    return twiddles;
}

static word cost_of(fact point) {
    REQUIRE(point.kind == PART, "no rule for a pass that leaves role %lu", point.kind);
    return point.cost;
}

static word twiddle_cost() {
    double exact = fact(PART, 0), entry = fact(PART, TABLE_ENTRY);
    complex_vector product = times(spread({exact, exact}), spread({entry, entry}));
    return cost_of(std::max(product.re[0], product.im[0]));
}

/* An odd butterfly is not made of unitary levels, so the section "Radix 3, 5 and 7" weighs its
 * longest path, all but the part that is `outside` the sums of cosines and sines. */
static word weighed(word path, word outside, double weight) {
    return outside + (word)ceil((double)(path - outside) * weight);
}

static word cost_after(const bi_stage &stage, scheduled_pass pass, word cost) {
    bi_block block = {pass.depth, 0};
    auto path = [&](fact input) { return cost_of(after_pass(stage, pass.kind, block, input)); };
    switch (pass.kind) {
    case FORWARD_ODD:
        REQUIRE(cost == 0, "an odd radix must come first, while the points are integers");
        return weighed(path({DIGITS, 0}), UNIT + twiddle_cost(), sqrt(stage.plan->odd / 2 + 1));
    case INVERSE_ODD: return cost + weighed(path({PART, 0}), twiddle_cost(), sqrt(2));
    case LEAF: {
        word forward = cost_of(after_forward_leaf(stage, pass.log_points, block, fact(PART, cost)));
        return cost_of(after_inverse_leaf(stage, pass.log_points, block, fact(PART, forward)));
    }
    default: return path({PART, cost});
    }
}

static void check(const schedule *schedule) {
    static const bi_twiddles twiddles = model_twiddles();
    const bi_plan &plan = schedule->plan;
    word cost = 0;
    for (unsigned i = 0; i < schedule->count; i++)
        cost = cost_after({&plan, &twiddles}, schedule->passes[i], cost);
    final_cost = 0;
    run_carry(plan, {fact(PART, cost)});
    REQUIRE(final_cost >= cost, "the carry rounded nothing");

    double counted = (double)final_cost / UNIT, allowed = plan.error_factor * 0x1p53;
    REQUIRE(counted <= allowed, "length %zu has %.3f roundings, but error_factor allows %.3f",
            plan.length, counted, allowed);
    printf("length %zu\nfigure K %.6f\nfigure spare %.6f\n", plan.length, allowed,
           allowed - counted);
}

int main() { for_each_schedule(&KERNEL(bi_fft), check); }
