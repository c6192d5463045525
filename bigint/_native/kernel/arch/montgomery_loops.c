/* The loops of montgomery.h. A product, a square and a reduction (Handbook of Applied Cryptography,
 * Algorithms 14.12, 14.16 and 14.32) each take their rows in bands of up to 8, and a band is one
 * pass of a window. */
#include "kernel/arch/montgomery.h"
#include "kernel/arch/window.h"
#include "kernel/modular/masks.h"

_Static_assert(BI_MONTGOMERY_UNROLLED == WINDOW_WORDS, "an unrolled modulus fills one window");

#define EACH_WIDTH(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8)

INLINE void copy_window(word *to, const word *from, const size_t width) {
    for_unrolled (size_t k = 0; k < width; k++) {
        word x = from[k];
        __asm__("" : "+r"(x)); /* a vector load would wait for the stores of its single words */
        to[k] = x;
    }
}

/* Adds x y to the `count` words of t. The top `width` words of the sum stay in the window, and
 * their place is returned. */
INLINE word *sweep(word *window, const size_t width, const word *y, word *t, const word *x,
                   size_t count) {
    /* An index that rises to 0 spares a register and a comparison. The compiler would undo that if
     * it could see where the pointers come from. */
    char *t_end = (char *)(t + count);
    const char *x_end = (const char *)(x + count);
    ptrdiff_t offset = -(ptrdiff_t)(count * sizeof(word));
    __asm__("" : "+r"(t_end), "+r"(x_end), "+r"(offset));
    for (; offset != 0; offset += sizeof(word)) {
        word *column = (word *)(t_end + offset);
        *column = slide(window, width, y, *(const word *)(x_end + offset), *column);
    }
    return (word *)t_end;
}

/* The same for each a[j] a[k] with j < k < width. The window grows by a word at each step. */
INLINE void sweep_triangle(word *window, const size_t width, word *t, const word *a) {
    for_unrolled (size_t k = 1; k < width; k++) t[k] = slide(window, k, a, a[k], t[k]);
}

/* Takes `width` words from t, and replaces them by the q that makes them plus q m end in as many
 * zeros. Only the low `width` words of m are multiplied, and the window gets the sum's top half. */
INLINE void find_quotient(word *window, const size_t width, word *t, const word *m, word inverse) {
    copy_window(window, t, width);
    for_unrolled (size_t k = 0; k < width; k++) {
        t[k] = window[0] * inverse;
        slide(window, width, m, t[k], 0);
    }
}

/* Moduli that fit one window. */

INLINE bi_status reduce_unrolled(bi_context *context, const bi_montgomery *ring, word *r, word *t,
                                 const size_t size) {
    word window[WINDOW_WORDS];
    find_quotient(window, size, t, ring->m, ring->inverse);
    add_and_fit(window, size, t + size, ring->m);
    copy_window(r, window, size);
    return bi_spend(context, 2 * size * size + 16);
}

INLINE void multiply_unrolled(word *t, const word *a, const word *b, const size_t size) {
    word window[WINDOW_WORDS] = {0};
    for_unrolled (size_t k = 0; k < size; k++) t[k] = slide(window, size, b, a[k], 0);
    copy_window(t + size, window, size);
}

INLINE void square_unrolled(word *t, const word *a, const size_t size) {
    word window[WINDOW_WORDS] = {0}, carries[2] = {0};
    t[0] = 0;
    for_unrolled (size_t k = 1; k < size; k++) t[k] = slide(window, k, a, a[k], 0);
    copy_window(t + size, window, size);
    add_diagonal(t, size, a, carries);
}

/* Up to two words, doubling and adding a diagonal takes longer than the product that it saves. */
#define DEFINE_UNROLLED(n)                                                                 \
    static bi_status multiply_##n(bi_context *context, const bi_montgomery *ring, word *r, \
                                  const word *a, const word *b) {                          \
        word t[2 * n];                                                                     \
        multiply_unrolled(t, a, b, n);                                                     \
        return reduce_unrolled(context, ring, r, t, n);                                    \
    }                                                                                      \
    static bi_status square_##n(bi_context *context, const bi_montgomery *ring, word *r,   \
                                const word *a, __attribute__((unused)) const word *b) {    \
        word t[2 * n];                                                                     \
        if (n <= 2) multiply_unrolled(t, a, a, n);                                         \
        else square_unrolled(t, a, n);                                                     \
        return reduce_unrolled(context, ring, r, t, n);                                    \
    }

EACH_WIDTH(DEFINE_UNROLLED)

/* Bands. In each, t starts at the band's lowest column. */

INLINE void product_band(const size_t width, word *t, const word *a, size_t size, const word *b) {
    word window[WINDOW_WORDS] = {0};
    copy_window(sweep(window, width, b, t, a, size), window, width);
}

/* `a` starts at the band's first row, and has `size` words left. No later band reaches the lowest
 * 2 width columns, so the diagonal can be added to those next. */
INLINE void square_band(const size_t width, word *t, const word *a, size_t size) {
    word window[WINDOW_WORDS] = {0};
    sweep_triangle(window, width, t, a);
    copy_window(sweep(window, width, a, t + width, a + width, size - width), window, width);
}

/* The band clears the low words of t, which then keep its top words until all bands are done. */
INLINE void reduction_band(const size_t width, word *t, const word *m, size_t size, word inverse) {
    word window[WINDOW_WORDS];
    find_quotient(window, width, t, m, inverse);
    sweep(window, width, t, t + width, m + width, size - width);
    copy_window(t, window, width);
}

/* A band needs every register, so each is a function of its own. */
#define DEFINE_BANDS(n)                                                                          \
    static NOINLINE void product_band_##n(word *t, const word *a, size_t size, const word *b) {  \
        product_band(n, t, a, size, b);                                                          \
    }                                                                                            \
    static NOINLINE void square_band_##n(word *t, const word *a, size_t size) {                  \
        square_band(n, t, a, size);                                                              \
    }                                                                                            \
    static NOINLINE void diagonal_band_##n(word *t, const word *a, word *carries) {              \
        add_diagonal(t, n, a, carries);                                                          \
    }                                                                                            \
    static NOINLINE void reduction_band_##n(word *t, const word *m, size_t size, word inverse) { \
        reduction_band(n, t, m, size, inverse);                                                  \
    }

EACH_WIDTH(DEFINE_BANDS)

static const struct {
    void (*product)(word *, const word *, size_t, const word *);
    void (*square)(word *, const word *, size_t);
    void (*diagonal)(word *, const word *, word *);
    void (*reduction)(word *, const word *, size_t, word);
} bands[WINDOW_WORDS + 1] = {
#define LIST_BANDS(n) \
    [n] = {product_band_##n, square_band_##n, diagonal_band_##n, reduction_band_##n},
    EACH_WIDTH(LIST_BANDS)};

/* Runs the widest band that `rows` allows. */
#define RUN_BAND(kind, rows, ...) \
    (LIKELY((rows) >= WINDOW_WORDS) ? kind##_band_8(__VA_ARGS__) : bands[rows].kind(__VA_ARGS__))

static bi_status full_product(bi_context *context, word *t, const word *a, const word *b,
                              size_t size) {
    word carries[2] = {0};
    bi_zero(t, size);
    for (size_t i = 0; i < size; i += WINDOW_WORDS) {
        if (a == b) {
            RUN_BAND(square, size - i, t + 2 * i, a + i, size - i);
            RUN_BAND(diagonal, size - i, t + 2 * i, a + i, carries);
        } else {
            RUN_BAND(product, size - i, t + i, a, size, b + i);
        }
        BI_TRY(bi_spend(context, WINDOW_WORDS * size));
    }
    return BI_OK;
}

/* The sum is below (R^2 + R m) / R = R + m, so one subtraction makes it fit. */
static bi_status reduce(bi_context *context, const bi_montgomery *ring, word *r) {
    const size_t size = ring->size;
    word *t = ring->scratch;
    for (size_t i = 0; i < size; i += WINDOW_WORDS) {
        RUN_BAND(reduction, size - i, t + i, ring->m, size, ring->inverse);
        BI_TRY(bi_spend(context, WINDOW_WORDS * size));
    }
    word carry = bi_add_same_inline(r, t + size, t, size);
    if (ring->secret) bi_subtract_if(carry, r, ring->m, size, t);
    else if (carry) bi_sub_same_inline(r, r, ring->m, size);
    return BI_OK;
}

static bi_status multiply(bi_context *context, const bi_montgomery *ring, word *r, const word *a,
                          const word *b) {
    BI_TRY(full_product(context, ring->scratch, a, b, ring->size));
    return reduce(context, ring, r);
}

static bi_status square(bi_context *context, const bi_montgomery *ring, word *r, const word *a,
                        __attribute__((unused)) const word *b) {
    return multiply(context, ring, r, a, a);
}

static void select_entry(word *r, const word *table, size_t stride, size_t count, word index) {
    BI_ASSERT(stride % BI_SELECT_WORDS == 0);
    typedef word four_words __attribute__((vector_size(32), aligned(8), may_alias));
    for (size_t start = 0; start < stride; start += BI_SELECT_WORDS) {
        four_words low = {0}, high = {0};
        for (word k = 0; k < count; k++) {
            const four_words *entry = (const four_words *)(table + k * stride + start);
            word mask = bi_mask_of(((k ^ index) - 1) >> (WORD_BITS - 1));
            low |= entry[0] & mask;
            high |= entry[1] & mask;
        }
        ((four_words *)(r + start))[0] = low;
        ((four_words *)(r + start))[1] = high;
    }
}

#define LIST_UNROLLED(n) [n] = {multiply_##n, square_##n},

const bi_montgomery_loops KERNEL(bi_montgomery_loops) = {
    .products = {{multiply, square}, EACH_WIDTH(LIST_UNROLLED)},
    .reduce = reduce,
    .full_product = full_product,
    .select = select_entry,
};
