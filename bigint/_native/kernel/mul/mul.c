#include "kernel/mul/mul.h"

#include "kernel/pages.h"

static bi_status trim_and_transform(bi_context *context, bi_algorithm algorithm, word *r,
                                    size_t size, bi_natural a, bi_natural b) {
    if (a.size < b.size) return trim_and_transform(context, algorithm, r, size, b, a);
    size_t used = b.size ? a.size + b.size : 0;
    bi_zero(r + used, size - used);
    return used ? bi_mul_transform(context, algorithm, r, a, b, NULL) : BI_OK;
}

bi_status bi_mul_with(bi_context *context, bi_algorithm algorithm, word *r, const word *a,
                      size_t a_size, const word *b, size_t b_size) {
    BI_ASSERT(algorithm <= BI_NTT);
    BI_ASSERT(bi_disjoint(r, a_size + b_size, a, a_size));
    BI_ASSERT(bi_disjoint(r, a_size + b_size, b, b_size));
    if (a_size < b_size) return bi_mul_with(context, algorithm, r, b, b_size, a, a_size);
    if (algorithm == BI_SCHOOLBOOK) return bi_mul_schoolbook(context, r, a, a_size, b, b_size);
    if (algorithm == BI_KARATSUBA) return bi_mul_karatsuba(context, r, a, a_size, b, b_size);
    return trim_and_transform(context, algorithm, r, a_size + b_size, bi_trimmed(a, a_size),
                              bi_trimmed(b, b_size));
}

bi_status bi_mul(bi_context *context, word *r, const word *a, size_t a_size, const word *b,
                 size_t b_size) {
    bi_algorithm algorithm = bi_select_mul(context->settings, max_size(a_size, b_size),
                                           min_size(a_size, b_size), a == b && a_size == b_size);
    return bi_mul_with(context, algorithm, r, a, a_size, b, b_size);
}

/* Left to right (Handbook of Applied Cryptography, Algorithm 14.79), so that the long products are
 * squares. The value moves between two arrays, and starts in the one that makes it end in r. */
bi_status bi_pow(bi_context *context, word *r, size_t *size, size_t bits, bi_natural base,
                 word exponent) {
    BI_ASSERT(exponent >= 1);
    bi_buffer buffer;
    BI_TRY(bi_buffer_take_touched(context, &buffer, words_for_bits(bits) + 2));
    unsigned squarings = word_bit_length(exponent) - 1;
    unsigned steps = squarings + (unsigned)__builtin_popcountll(exponent) - 1;
    word *arrays[2] = {r, buffer.words};
    bi_natural power = base;
    if (steps == 0) bi_copy(r, base.words, base.size);

    bi_status status = BI_OK;
    for (bool by_base = false; steps > 0 && status == BI_OK;) {
        bi_natural factor = by_base ? base : power;
        word *product = arrays[--steps % 2];
        BI_ASSERT(power.size + factor.size <= words_for_bits(bits) + 2);
        status = bi_mul(context, product, power.words, power.size, factor.words, factor.size);
        if (status == BI_OK) power = bi_trimmed(product, power.size + factor.size);
        by_base = !by_base && (exponent >> --squarings & 1);
    }
    *size = power.size;
    bi_buffer_release(&buffer);
    return status;
}
