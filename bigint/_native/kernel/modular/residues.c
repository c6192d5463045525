#include "kernel/modular/residues.h"

#include "kernel/arch/ifma.h"
#include "kernel/div/div.h"
#include "kernel/memory.h"
#include "kernel/mul/mul.h"

static bi_status multiply_digits(bi_context *context, const bi_residues *ring, word *r,
                                 const word *a, const word *b) {
    bi_active.ifma->montgomery(r, a, b, ring->modulus_digits, ring->digits, ring->inverse);
    return bi_spend(context, ring->work);
}

static bi_status multiply_one_word(bi_context *context, const bi_residues *ring, word *r,
                                   const word *a, const word *b) {
    double_word product = (double_word)*a * *b;
    word m = ring->modulus.words[0];
    word subtracted = high_word((double_word)((word)product * -ring->inverse) * m);
    *r = high_word(product) - subtracted + (high_word(product) < subtracted ? m : 0);
    return bi_spend(context, 8); /* three products, each waiting for the last */
}

/* So few words that choosing an algorithm for each product would cost as much as the product. */
static bi_status multiply_few_words(bi_context *context, const bi_residues *ring, word *r,
                                    const word *a, const word *b) {
    const bi_word_loops *loops = bi_active.words;
    loops->mul(ring->scratch, a, ring->size, b, ring->size);
    loops->montgomery_reduce(r, ring->scratch, ring->modulus.words, ring->size, ring->inverse);
    return bi_spend(context, 2 * ring->work);
}

static bi_status multiply_words(bi_context *context, const bi_residues *ring, word *r,
                                const word *a, const word *b) {
    BI_TRY(bi_mul(context, ring->scratch, a, ring->size, b, ring->size));
    bi_active.words->montgomery_reduce(r, ring->scratch, ring->modulus.words, ring->size,
                                       ring->inverse);
    return bi_spend(context, ring->work);
}

static bi_status multiply_and_divide(bi_context *context, const bi_residues *ring, word *r,
                                     const word *a, const word *b) {
    BI_TRY(bi_mul(context, ring->scratch, a, ring->size, b, ring->size));
    return bi_mod(context, r, bi_trimmed(ring->scratch, 2 * ring->size), ring->modulus);
}

static bi_status multiply_and_mask(bi_context *context, const bi_residues *ring, word *r,
                                   const word *a, const word *b) {
    BI_TRY(bi_mul(context, ring->scratch, a, ring->size, b, ring->size));
    bi_copy(r, ring->scratch, ring->size);
    r[ring->size - 1] &= ring->modulus.words[ring->size - 1] - 1;
    return BI_OK;
}

static void choose_form(const bi_context *context, bi_residues *ring, bi_natural m) {
    *ring = (bi_residues){.modulus = m, .size = m.size, .work = bi_product_work(m.size)};
    if (m.words[0] % 2 == 1) ring->inverse = negated_inverse(m.words[0]);
    if (is_power_of_two(m.words[m.size - 1]) && bi_trimmed(m.words, m.size - 1).size == 0) {
        ring->multiply = multiply_and_mask;
    } else if (m.words[0] % 2 == 0 || m.size >= bi_threshold(context, BI_pow_barrett)) {
        ring->multiply = multiply_and_divide;
    } else if (m.size >= bi_threshold(context, BI_pow_ifma) &&
               bi_montgomery_digits(m) <= BI_IFMA_MODULUS_DIGITS) {
        ring->multiply = multiply_digits;
        ring->digits = bi_montgomery_digits(m);
        ring->size = divide_up(ring->digits, BI_MAX_LANES) * BI_MAX_LANES;
        ring->log_radix = ring->digits * BI_DIGIT_BITS;
    } else {
        ring->multiply = m.size == 1                   ? multiply_one_word
                         : m.size <= BI_UNROLLED_WORDS ? multiply_few_words
                                                       : multiply_words;
        ring->log_radix = m.size * WORD_BITS;
    }
}

/* After the slots come the modulus, a double-length product, and a residue for conversions. */
bi_status bi_residues_open(const bi_context *context, bi_residues *ring, bi_natural m,
                           size_t count) {
    BI_ASSERT(bi_bit_length(m) > 1);
    choose_form(context, ring, m);
    ring->slots = bi_allocate_words((count + 4) * ring->size);
    if (!ring->slots) return BI_NO_MEMORY;
    ring->modulus_digits = bi_slot(ring, count);
    ring->scratch = bi_slot(ring, count + 1);
    if (ring->digits) bi_words_to_digits(ring->modulus_digits, ring->size, 1, m);
    return BI_OK;
}

void bi_residues_close(bi_residues *ring) {
    bi_release(ring->slots);
    ring->slots = NULL;
}

bi_status bi_shifted_mod(bi_context *context, word *r, bi_natural x, size_t shift, bi_natural m) {
    if (x.size == 0) {
        bi_zero(r, m.size);
        return BI_OK;
    }
    size_t whole = shift / WORD_BITS, size = whole + x.size + 1;
    bi_buffer shifted;
    if (!bi_buffer_take(&shifted, size)) return BI_NO_MEMORY;
    bi_zero(shifted.words, whole);
    shifted.words[size - 1] =
        bi_shift_left(shifted.words + whole, x.words, x.size, shift % WORD_BITS);
    bi_status status = bi_mod(context, r, bi_trimmed(shifted.words, size), m);
    bi_buffer_release(&shifted);
    return status;
}

bi_status bi_to_residue(bi_context *context, const bi_residues *ring, word *r, bi_natural x) {
    word *reduced = ring->digits ? ring->scratch : r;
    BI_TRY(bi_shifted_mod(context, reduced, x, ring->log_radix, ring->modulus));
    if (ring->digits)
        bi_words_to_digits(r, ring->size, 1, (bi_natural){reduced, ring->modulus.size});
    return BI_OK;
}

bi_status bi_from_residue(bi_context *context, const bi_residues *ring, word *r, word *residue) {
    word *one = ring->scratch + 2 * ring->size;
    bi_zero(one, ring->size);
    one[0] = 1;
    BI_TRY(ring->multiply(context, ring, residue, residue, one));
    if (ring->digits) bi_digits_to_words(r, ring->modulus.size, residue, ring->digits, 1);
    else bi_copy(r, residue, ring->size);
    bi_finish_reduction(r, ring->modulus);
    return BI_OK;
}

/* In radix 2^52 the sum is below 3m, which is a valid factor. In words it only has to fit. */
void bi_add_residue(const bi_residues *ring, word *r, const word *b) {
    if (ring->digits) {
        for (size_t d = 0; d < ring->digits; d++) r[d] += b[d];
        bi_carry_digits(r, ring->digits);
    } else if (bi_add_same(r, r, b, ring->size)) {
        bi_sub_same(r, r, ring->modulus.words, ring->size);
    }
}
