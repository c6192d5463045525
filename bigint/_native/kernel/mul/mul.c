#include "kernel/mul/mul.h"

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
