/* Doubling, with two squarings for each bit of n past the table. The identities follow from
 * F(2k + 1) = F(k + 1)^2 + F(k)^2 and Cassini's, F(k + 1) F(k - 1) - F(k)^2 = (-1)^k.
 *
 * Below, k is n / 2, f is F(k) and g is F(k - 1). Sums are
 * taken modulo a size that holds their final value, so their carries do not matter. */
#include "kernel/combinatorics/fibonacci.h"

#include "kernel/mul/mul.h"
#include "kernel/pages.h"

word bi_fibonacci_table[BI_TABLED_FIBONACCI + 2][BI_FIBONACCI_ROW];

void bi_start_fibonacci(void) {
    word(*rows)[BI_FIBONACCI_ROW] = bi_fibonacci_table;
    rows[0][0] = 1;
    for (size_t i = 2; i < BI_TABLED_FIBONACCI + 2; i++)
        bi_add_same(rows[i], rows[i - 1], rows[i - 2], BI_FIBONACCI_ROW);
}

/* r += c (-1)^k. */
INLINE void add_alternating(word *r, size_t size, signed_word c, size_t k) {
    signed_word addend = k % 2 ? -c : c;
    if (UNLIKELY(__builtin_add_overflow(r[0], addend, &r[0])))
        bi_add_signed(r + 1, size - 1, addend < 0 ? -1 : 1);
}

/* For factors this short, selecting an algorithm is a large part of the cost. */
INLINE bi_status multiply(bi_context *context, word *r, const word *a, const word *b, size_t size) {
    if (size > BI_UNROLLED_WORDS) return bi_mul(context, r, a, size, b, size);
    if (a == b) bi_active.words->square(r, a, size);
    else bi_active.words->mul(r, a, size, b, size);
    return BI_OK;
}

/* How often n is halved to come within the table. */
static unsigned halvings(size_t n) { return word_bit_length(n / (BI_TABLED_FIBONACCI + 1)); }

/* F(2k + 1) = 4 f^2 - g^2 + 2 (-1)^k and F(2k - 1) = f^2 + g^2, and F(2k) is their difference.
 * `scratch` has twice the room for n. */
static bi_status double_up_to(bi_context *context, word *f, word *g, size_t n, word *scratch) {
    unsigned steps = halvings(n);
    word *f_squared = scratch, *g_squared = scratch + bi_fibonacci_room(n);
    bi_copy(f, bi_fibonacci_table[(n >> steps) + 1], bi_fibonacci_size(n >> steps));
    bi_copy(g, bi_fibonacci_table[n >> steps], bi_fibonacci_size(n >> steps));
    while (steps-- > 0) {
        size_t next = n >> steps, k = next / 2;
        size_t half = bi_fibonacci_size(k), size = bi_fibonacci_size(next);
        BI_ASSERT(size <= 2 * half && 2 * half <= bi_fibonacci_room(n));
        BI_TRY(multiply(context, f_squared, f, f, half));
        BI_TRY(multiply(context, g_squared, g, g, half));
        bi_add_same(g, f_squared, g_squared, size);
        bi_shift_left(f, f_squared, size, 2);
        bi_sub_same(f, f, g_squared, size);
        add_alternating(f, size, 2, k);
        bi_sub_same(next % 2 ? g : f, f, g, size);
    }
    return BI_OK;
}

/* L(n) = F(n) + 2 F(n - 1). r is neither of them. */
INLINE void lucas_from_pair(word *r, const word *term, const word *previous, size_t size) {
    bi_add_same(r, term, previous, size);
    bi_add_same(r, r, previous, size);
}

/* The pair for k, and two more arrays of its size. */
typedef struct {
    word *f, *g, *a, *b;
    size_t size;
} Halves;

/* `scratch` has four times the room for k. */
INLINE bi_status find_halves(bi_context *context, Halves *h, size_t k, word *scratch) {
    size_t room = bi_fibonacci_room(k);
    *h = (Halves){scratch, scratch + room, scratch + 2 * room, scratch + 3 * room,
                  bi_fibonacci_size(k)};
    return double_up_to(context, h->f, h->g, k, h->a);
}

/* The last step needs one number, and so one product: F(2k) = f L(k), and
 * F(2k + 1) = (2f + g)(2f - g) + 2 (-1)^k. */
static bi_status fibonacci_with(bi_context *context, word *r, size_t n, word *scratch) {
    Halves h;
    BI_TRY(find_halves(context, &h, n / 2, scratch));
    if (n % 2 == 0) {
        lucas_from_pair(h.a, h.f, h.g, h.size);
        return multiply(context, r, h.a, h.f, h.size);
    }
    bi_add_same(h.f, h.f, h.f, h.size);
    bi_add_same(h.a, h.f, h.g, h.size);
    bi_sub_same(h.b, h.f, h.g, h.size);
    BI_TRY(multiply(context, r, h.a, h.b, h.size));
    add_alternating(r, 2 * h.size, 2, n / 2);
    return BI_OK;
}

/* For an n that is odd or within the table. L(2k + 1) = 5g (2f + g) - 4 (-1)^k. */
static bi_status lucas_directly(bi_context *context, word *r, size_t n, word *scratch) {
    if (n <= BI_TABLED_FIBONACCI) {
        lucas_from_pair(r, bi_fibonacci_table[n + 1], bi_fibonacci_table[n], bi_fibonacci_size(n));
        return BI_OK;
    }
    Halves h;
    BI_TRY(find_halves(context, &h, n / 2, scratch));
    bi_active.words->mul_row(h.a, h.g, h.size, 5, 0);
    bi_active.words->add_mul_row(h.g, h.f, h.size, 2);
    BI_TRY(multiply(context, r, h.a, h.g, h.size));
    add_alternating(r, 2 * h.size, -4, n / 2);
    return BI_OK;
}

/* Each factor of two in n costs one squaring: L(2k) = L(k)^2 - 2 (-1)^k. */
static bi_status lucas_with(bi_context *context, word *r, size_t n, word *scratch) {
    size_t squarings = min_size(halvings(n), (size_t)__builtin_ctzll(n));
    BI_TRY(lucas_directly(context, r, n >> squarings, scratch));
    for (size_t k = n >> squarings; k < n; k *= 2) {
        size_t size = bi_fibonacci_size(k);
        bi_copy(scratch, r, size);
        BI_TRY(multiply(context, r, scratch, scratch, size));
        add_alternating(r, 2 * size, -2, k);
    }
    return BI_OK;
}

typedef bi_status Term(bi_context *, word *r, size_t n, word *scratch);

INLINE bi_status with_scratch(Term *term, bi_context *context, word *r, size_t n) {
    bi_buffer scratch;
    BI_TRY(bi_buffer_take_touched(context, &scratch, 4 * bi_fibonacci_room(n / 2)));
    bi_status status = term(context, r, n, scratch.words);
    bi_buffer_release(&scratch);
    return status;
}

bi_status bi_fibonacci(bi_context *context, word *r, size_t n) {
    if (n > BI_TABLED_FIBONACCI) return with_scratch(fibonacci_with, context, r, n);
    for (size_t i = 0; i < bi_fibonacci_size(n); i++) r[i] = bi_fibonacci_table[n + 1][i];
    return BI_OK;
}

bi_status bi_lucas(bi_context *context, word *r, size_t n) {
    if (n > BI_TABLED_FIBONACCI) return with_scratch(lucas_with, context, r, n);
    return lucas_directly(context, r, n, NULL);
}

bi_status bi_fibonacci_pair(bi_context *context, word *term, word *previous, size_t n) {
    bi_buffer scratch;
    BI_TRY(bi_buffer_take_touched(context, &scratch, 2 * bi_fibonacci_room(n)));
    bi_status status = double_up_to(context, term, previous, n, scratch.words);
    bi_buffer_release(&scratch);
    return status;
}

/* L(n - 1) = 2 F(n) - F(n - 1), and L(n) = 5 F(n) - 2 L(n - 1). */
bi_status bi_lucas_pair(bi_context *context, word *term, word *previous, size_t n) {
    size_t size = bi_fibonacci_size(n);
    BI_TRY(bi_fibonacci_pair(context, term, previous, n));
    bi_sub_same(previous, term, previous, size);
    bi_add_same(previous, previous, term, size);
    bi_active.words->mul_row(term, term, size, 5, 0);
    bi_active.words->sub_mul_row(term, previous, size, 2);
    return BI_OK;
}
