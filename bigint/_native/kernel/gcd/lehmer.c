/* Lehmer's method (Knuth, TAOCP, section 4.5.2, Algorithm L), with Moller's rule for when to stop.
 *
 * Steps found on the top bits alone are valid for the whole numbers, by this lemma. Let the tops
 * have n bits, with p bits cut off, and let steps with floor s > n/2 give the matrix M. Its entries
 * are below 2^(n-s), so undoing M on the whole numbers leaves both above
 * 2^p (2^s - 2^(n-s)) >= 2^(p+s-1). It is used twice: 128 bits of the numbers, and 64 of those. */
#include "kernel/gcd/lehmer.h"

#include "kernel/div/div.h"
#include "kernel/memory.h"
#include "kernel/mul/mul.h"

/* Moller, "Efficient computation of the Jacobi symbol".
 *
 * If the number that changes is the denominator and the other is odd, reciprocity swaps their
 * roles. If the other is 2 modulo 4, each single subtraction from a number that is 3 modulo 4 flips
 * the sign. If the other is a multiple of 4, nothing changes. */
unsigned bi_jacobi_step(unsigned state, unsigned which, word quotient) {
    BI_ASSERT(which <= 1);
    unsigned shift = BI_JACOBI_LOW_BITS * which, q = quotient & 3;
    unsigned changed = state >> shift & 3, other = state >> (BI_JACOBI_LOW_BITS - shift) & 3;
    unsigned is_denominator = !(state & BI_JACOBI_OVER_SECOND) == !which;
    unsigned swaps = is_denominator & other;
    unsigned flips = (swaps & (changed & other) >> 1) |
                     (is_denominator & (other == 2) & (q + (changed >> 1)) >> 1);
    state ^= swaps * BI_JACOBI_OVER_SECOND | flips * BI_JACOBI_NEGATIVE;
    return state ^ (changed ^ ((changed - q * other) & 3)) << shift;
}

typedef struct {
    word at[2][2];
} word_matrix;

static bool is_identity(const word_matrix *m) { return (m->at[0][1] | m->at[1][0]) == 0; }

INLINE bool step_on_words(word_matrix *m, word x[2], const int which, word floor,
                          unsigned *jacobi) {
    word above = x[which] - floor, other = x[!which];
    if (above < other) return false;
    word quotient = above / other;
    x[which] = above % other + floor;
    m->at[0][!which] += quotient * m->at[0][which];
    m->at[1][!which] += quotient * m->at[1][which];
    if (jacobi) *jacobi = bi_jacobi_step(*jacobi, which, quotient);
    return true;
}

static unsigned double_word_bit_length(double_word x) {
    return high_word(x) ? WORD_BITS + word_bit_length(high_word(x)) : word_bit_length((word)x);
}

/* Finds steps for two double words from their top 64 bits, and applies them. The lemma needs s >
 * 64/2, which is the 33, and loses one bit, which is the floor + 1. */
INLINE word_matrix steps_on_top_word(double_word x[2], size_t floor, unsigned *jacobi) {
    word_matrix m = {{{1, 0}, {0, 1}}};
    unsigned bits = double_word_bit_length(x[0] | x[1]), cut = bits - (unsigned)min_size(bits, 64);
    if (cut > 0) floor = max_size(33 + cut, floor + 1) - cut;
    word top[2] = {(word)(x[0] >> cut), (word)(x[1] >> cut)};
    if (floor >= WORD_BITS || !(top[0] >> floor) || !(top[1] >> floor)) return m;

    word least = (word)1 << floor;
    step_on_words(&m, top, 0, least, jacobi);
    while (step_on_words(&m, top, 1, least, jacobi) && step_on_words(&m, top, 0, least, jacobi))
        continue;
    double_word first = x[0] * m.at[1][1] - x[1] * m.at[0][1];
    x[1] = x[1] * m.at[0][0] - x[0] * m.at[1][0];
    x[0] = first;
    return m;
}

/* A floor at most 63 bits under the top keeps the entries below 2^63, so that a sum of two products
 * and a carry fits a double word. For 128 bits it is also the lemma's s > n/2. If bits are cut off,
 * the lemma loses one more. */
INLINE word_matrix steps_on_top_two_words(const bi_natural x[2], size_t floor, unsigned *jacobi) {
    size_t bits = max_size(bi_bit_length(x[0]), bi_bit_length(x[1]));
    size_t cut = bits - min_size(bits, 128);
    floor = max_size(bits - min_size(bits, 63), floor + (cut > 0)) - cut;
    double_word top[2];
    for (int i = 0; i < 2; i++)
        top[i] = join_words(bi_bits_at(x[i], cut + 64), bi_bits_at(x[i], cut));

    word_matrix first = steps_on_top_word(top, floor, jacobi);
    word_matrix second = steps_on_top_word(top, floor, jacobi), product;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            product.at[i][j] = first.at[i][0] * second.at[0][j] + first.at[i][1] * second.at[1][j];
    BI_ASSERT((product.at[0][0] | product.at[0][1] | product.at[1][0] | product.at[1][1]) >> 63 ==
              0);
    BI_ASSERT(product.at[0][0] * product.at[1][1] - product.at[0][1] * product.at[1][0] == 1);
    return product;
}

static void apply_to_numbers(word *restrict a, word *restrict b, size_t size, word_matrix m) {
    signed_word a_carry = 0, b_carry = 0;
    for (size_t i = 0; i < size; i++) {
        double_word x = (double_word)a[i] * m.at[1][1] - (double_word)b[i] * m.at[0][1] + a_carry;
        double_word y = (double_word)b[i] * m.at[0][0] - (double_word)a[i] * m.at[1][0] + b_carry;
        a[i] = (word)x;
        a_carry = (signed_word)high_word(x);
        b[i] = (word)y;
        b_carry = (signed_word)high_word(y);
    }
    BI_ASSERT(a_carry == 0 && b_carry == 0); /* steps leave both positive, and only shrink them */
}

static void apply_to_row(word *restrict u, word *restrict v, size_t size, word_matrix m) {
    word u_carry = 0, v_carry = 0;
    for (size_t i = 0; i < size; i++) {
        double_word x = (double_word)u[i] * m.at[0][0] + (double_word)v[i] * m.at[1][0] + u_carry;
        double_word y = (double_word)u[i] * m.at[0][1] + (double_word)v[i] * m.at[1][1] + v_carry;
        u[i] = (word)x;
        u_carry = high_word(x);
        v[i] = (word)y;
        v_carry = high_word(y);
    }
    u[size] = u_carry;
    v[size] = v_carry;
}

static void trim_matrix(bi_euclid *state, size_t size) {
    while (!(state->matrix[0][0][size - 1] | state->matrix[0][1][size - 1] |
             state->matrix[1][0][size - 1] | state->matrix[1][1][size - 1]))
        size--;
    state->matrix_size = size;
}

/* Column !which gains `quotient` times column `which`. */
static bi_status record_quotient(bi_context *context, bi_euclid *state, int which,
                                 bi_natural quotient, word *product) {
    size_t size = state->matrix_size;
    for (int row = 0; row < 2; row++) {
        word *target = state->matrix[row][!which];
        BI_TRY(bi_mul(context, product, state->matrix[row][which], state->matrix_size,
                      quotient.words, quotient.size));
        size_t used = bi_trimmed(product, state->matrix_size + quotient.size).size;
        size = max_size(size, max_size(used, state->matrix_size) + 1);
        bi_add(target, target, size, product, used);
    }
    trim_matrix(state, size);
    return BI_OK;
}

/* One step by a full division, for when the tops show none. */
static bi_status divide_step(bi_context *context, bi_euclid *state, const bi_natural x[2],
                             size_t floor, bool *stepped) {
    int which = bi_compare_naturals(x[0], x[1]) < 0;
    word *larger = state->numbers[which], *above = larger + floor / WORD_BITS;
    size_t above_size = state->size - floor / WORD_BITS;
    bi_natural other = x[!which];
    bi_sub_word(above, above, above_size, (word)1 << floor % WORD_BITS);
    bi_natural dividend = bi_trimmed(larger, state->size);

    bi_status status = BI_OK;
    *stepped = bi_compare_naturals(dividend, other) >= 0;
    if (*stepped) {
        size_t q_size = dividend.size - other.size + 1;
        bi_buffer q;
        if (!bi_buffer_take(&q, 2 * q_size + state->matrix_size)) return BI_NO_MEMORY;
        status = bi_div(context, q.words, larger, dividend, other);
        bi_zero(larger + other.size, dividend.size - other.size);
        if (status == BI_OK && state->jacobi)
            *state->jacobi = bi_jacobi_step(*state->jacobi, (unsigned)which, q.words[0]);
        if (status == BI_OK && state->matrix[0][0])
            status = record_quotient(context, state, which, bi_trimmed(q.words, q_size),
                                     q.words + q_size);
        bi_buffer_release(&q);
    }
    bi_add_word(above, above, above_size, (word)1 << floor % WORD_BITS);
    return status;
}

bi_status bi_reduce_pair(bi_context *context, bi_euclid *state, size_t floor) {
    for (bool stepped = true; stepped;) {
        bi_natural x[2] = {bi_trimmed(state->numbers[0], state->size),
                           bi_trimmed(state->numbers[1], state->size)};
        if (bi_bit_length(x[0]) <= floor || bi_bit_length(x[1]) <= floor) break;
        state->size = max_size(x[0].size, x[1].size);
        /* Four products for each word of the numbers and of the two rows. Euclid takes 0.58 steps a
         * bit, so the 63 bits are 37 divisions, of about 11 products each. */
        BI_TRY(bi_spend(context, 4 * (state->size + 2 * state->matrix_size) + 400));

        word_matrix m = state->jacobi ? steps_on_top_two_words(x, floor, state->jacobi)
                                      : steps_on_top_two_words(x, floor, NULL);
        if (is_identity(&m)) {
            BI_TRY(divide_step(context, state, x, floor, &stepped));
            continue;
        }
        apply_to_numbers(state->numbers[0], state->numbers[1], state->size, m);
        if (!state->matrix[0][0]) continue;
        for (int row = 0; row < 2; row++)
            apply_to_row(state->matrix[row][0], state->matrix[row][1], state->matrix_size, m);
        trim_matrix(state, state->matrix_size + 1);
    }
    return BI_OK;
}
