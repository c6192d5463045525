/* Runs the real NTT on bounds: a lane holds the largest size of an integer. `reduced` and `times`
 * are replaced by their contracts, and each use of a contract is printed for Gappa to prove. */
#define reduced real_reduced
#define times real_times
#include "kernel/transform/ntt/modular.h"
#undef reduced
#undef times

/* Sizes are rounded up to a multiple of p / GRID, to keep the proofs few. */
const unsigned GRID = 16;

static void assume(const char *operation, word p, word x, word w, word result) {
    struct use {
        word p, x, w;
    };
    static std::vector<use> printed;
    static use recent[251]; /* by a hash of x: nearly every call is a repeat */
    auto same = [=](const use &other) { return other.p == p && other.x == x && other.w == w; };
    use &slot = recent[x % std::size(recent)];
    if (same(slot)) return;
    slot = {p, x, w};
    if (std::any_of(printed.begin(), printed.end(), same)) return;
    printed.push_back(slot);
    printf("assume %s %lu %lu %lu %lu\n", operation, p, x, w, result);
}

static double reduced_bound(double x, double prime) {
    word p = prime, limit = fabs(x) <= 0x1p52 ? (word)1 << 52 : (word)1 << 63;
    REQUIRE(fabs(x) <= limit, "out of range: %a is reduced", x);
    word result = p / 2 + (limit >> 52);
    assume("reduced", p, limit, 0, result);
    return result;
}

static double times_bound(double x, double w, double prime) {
    word p = prime;
    REQUIRE(fabs(w) <= p / 2 + 1, "out of range: a twiddle of %.4f p", w / prime);
    REQUIRE(fabs(x) <= 4 * prime, "out of range: a product of %.4f p", x / prime);
    word limit = divide_up((word)fabs(x) * GRID, p) * p / GRID, result = (4 * p + limit) / 8;
    assume("times", p, limit, p / 2 + 1, result);
    return result;
}

static vector reduced(vector x, modulus m) { return each_lane(reduced_bound, x, m.p); }
static vector times(vector x, vector w, modulus m) { return each_lane(times_bound, x, w, m.p); }

#include "kernel/transform/ntt/digits.c"
#include "kernel/transform/ntt/passes.c"
#include "kernel/transform/ntt/roots.c"

#include "walk.h"

void *bi_allocate(size_t bytes) { return memset(aligned_alloc(64, bytes), 0, bytes); }
void bi_release(void *block) { free(block); }

/* Strictly below, so that the sum of two bounds was itself exact. */
static double exact(double size) {
    REQUIRE(size < 0x1p53, "out of range: an integer of %a may be rounded", size);
    return size;
}

static points left_floating_point;

double rule::negate(double a) { return fabs(a); }
double rule::add(double a, double b) { return exact(fabs(a) + fabs(b)); }
double rule::subtract(double a, double b) { return add(a, b); }
double rule::multiply(double a, double b) { return exact(fabs(a * b)); }
double rule::fused(double a, double b, double c) { return add(multiply(a, b), c); }
void rule::leave(double a) { left_floating_point.push_back(a - ROUNDER); }

double rule::multiply_literal(double a, double literal) {
    REQUIRE(literal == exp2(ilogb(literal)) && literal >= 1, "no rule for a product by %a",
            literal);
    return fabs(a) * literal;
}

/* Only the conversions between integers and doubles add a literal. */
double rule::add_literal(double a, double literal) {
    bool to_bits = literal == ROUNDER && fabs(a) < 0x1p51;
    bool from_bits = literal <= -ROUNDER && a >= ROUNDER;
    REQUIRE(to_bits || from_bits, "out of range: %a + %a is no conversion", a, literal);
    return fabs(a + literal);
}

/* Checks that the real entries are reduced, and then makes each as large as that allows. */
static void worsen(void *table, size_t bytes, word p) {
    for (double *entry = (double *)table; bytes; bytes -= sizeof(double)) {
        REQUIRE(fabs(*entry) <= p / 2, "out of range: a table entry of %.4f p", *entry / p);
        *entry++ = p / 2;
    }
}

static bi_twiddles model_twiddles(const bi_plan &plan) {
    bi_twiddles twiddles = {};
    REQUIRE(KERNEL(bi_ntt_prepare)(NULL, &plan, &twiddles) == BI_OK, "no tables");
    ntt_tables *tables = (ntt_tables *)twiddles.shared;
    for (int i = 0; i < PRIME_COUNT; i++) {
        worsen(tables->roots[i], sizeof tables->roots[i], primes[i]);
        worsen(tables->over_earlier_prime[i], i * sizeof(double), primes[i]);
    }
    return twiddles;
}

/* Both parts of a digit are largest in the field 100...0 11...1, with 32 ones, after another. */
static double after_pack(bi_stage stage) {
    bi_plan plan = *stage.plan;
    stage.plan = &plan;
    points x(BI_UNIT_DIGITS), results;
    for (plan.width = plan.ring->min_width; plan.width <= plan.ring->max_width; plan.width++) {
        uint8_t bytes[2 * BI_UNIT_DIGITS * sizeof(word)] = {};
        for (size_t bit = 0; bit < 8 * sizeof bytes; bit++)
            if (bit % plan.width < 32 || bit % plan.width == plan.width - 1)
                bytes[bit / 8] |= 1 << bit % 8;
        plan.ring->pack(&stage, x.data(), 0, bytes + plan.width, x.size());
        results.push_back(x.worst());
    }
    return results.worst();
}

static double after_channel(const bi_stage &stage, const schedule *schedule) {
    double size = after_pack(stage), p = primes[stage.channel];
    for (unsigned i = 0; i < schedule->count; i++) {
        scheduled_pass pass = schedule->passes[i];
        /* The last block has the most factors in its twiddles, and the last entry of each table. */
        bi_block block = {pass.depth, ((size_t)1 << pass.depth) - 1};
        if (pass.kind == LEAF) {
            size = after_forward_leaf(stage, pass.log_points, block, size);
            printf("figure forward %.6f\n", size / p);
            size = after_inverse_leaf(stage, pass.log_points, block, size);
        } else {
            size = after_pass(stage, pass.kind, block, size);
        }
        if (pass.kind == INVERSE_ODD) printf("figure inverse%u %.6f\n", stage.plan->odd, size / p);
        else printf("figure %s %.6f\n", pass.kind < LEAF ? "forward" : "inverse", size / p);
    }
    return size;
}

/* A coefficient and Garner's number are congruent, so are equal if together they are below P. */
static void check_recovery(const bi_plan &plan, const std::vector<double> &sizes) {
    left_floating_point.clear();
    run_carry(plan, sizes);
    REQUIRE(left_floating_point.size() == PRIME_COUNT * BI_UNIT_DIGITS, "no rule for this carry");
    double garner = 0, product = 1;
    for (int i = 0; i < PRIME_COUNT; i++) {
        garner += product * left_floating_point[i * BI_UNIT_DIGITS];
        product *= primes[i];
    }
    double share = (garner + 0.5 / plan.error_factor) / product;
    REQUIRE(share < 1 - 0x1p-40, "a coefficient is not recovered: it may be off by %.4f P", share);
    printf("figure garner %.6f\n", garner / product);
}

static void check(const schedule *schedule) {
    const bi_plan &plan = schedule->plan;
    for (word p : primes)
        REQUIRE((p - 1) % (2 * plan.length) == 0, "no root of unity for length %zu", plan.length);
    REQUIRE((size_t)1 << plan.log_power <= sizeof root_tables::high / sizeof(double) << 21,
            "no root of unity in the tables for length %zu", plan.length);
    static const bi_twiddles twiddles = model_twiddles(plan);
    std::vector<double> sizes;
    for (unsigned channel = 0; channel < PRIME_COUNT; channel++)
        sizes.push_back(after_channel({&plan, &twiddles, channel}, schedule));
    check_recovery(plan, sizes);
    printf("length %zu\n", plan.length);
}

int main() {
    for (int i = 0; i < PRIME_COUNT; i++)
        printf("prime %lu %lu %a\n", primes[i], generators[i], modulus_of(i).reciprocal[0]);
    for_each_schedule(&KERNEL(bi_ntt), check);
}
