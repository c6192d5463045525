#include "kernel/select.h"

#include "kernel/transform/transform.h"

const bi_threshold_entry bi_threshold_table[BI_THRESHOLD_COUNT] = {
#define ENTRY(name, minimum, portable, avx2, avx512) {#name, minimum, {portable, avx2, avx512}},
    BI_THRESHOLDS(ENTRY)
#undef ENTRY
};

const char *const bi_algorithm_names[BI_ALGORITHM_COUNT] = {
    [BI_SCHOOLBOOK] = "schoolbook",
    [BI_KARATSUBA] = "karatsuba",
    [BI_FFT] = "fft",
    [BI_NTT] = "ntt",
    [BI_RECURSIVE] = "recursive",
    [BI_NEWTON] = "newton",
};

bi_algorithm bi_select_mul(const bi_settings *settings, size_t longer, size_t shorter,
                           bool square) {
    const size_t *from = settings->thresholds;
    if (shorter >= from[BI_mul_fft])
        return bi_select_transform(settings, bi_select_block(longer, shorter) + shorter);
    return shorter >= from[square ? BI_square_karatsuba : BI_mul_karatsuba] ? BI_KARATSUBA
                                                                            : BI_SCHOOLBOOK;
}

bi_algorithm bi_select_transform(const bi_settings *settings, size_t product) {
    bool fft_fits = product * WORD_BITS <= BI_FFT_MAX_BITS;
    return fft_fits && product / 2 < settings->thresholds[BI_mul_ntt] ? BI_FFT : BI_NTT;
}

/* With k blocks there are 2k + 1 transforms, each of a block plus the shorter factor. Short blocks
 * waste that overlap, and long ones add levels and leave the cache. */
size_t bi_select_block(size_t longer, size_t shorter) {
    enum { LOPSIDED_RATIO = 6, BLOCK_RATIO = 5 };
    if (longer < LOPSIDED_RATIO * shorter) return longer;
    return divide_up(longer, divide_up(longer, BLOCK_RATIO * shorter));
}

unsigned bi_select_threads(const bi_settings *settings, size_t product) {
    size_t each = settings->thresholds[BI_mul_threads];
    if (product / 2 < each) return 1;
    return (unsigned)min_size(settings->threads, product / each);
}

bi_algorithm bi_select_div(const bi_settings *settings, size_t dividend, size_t divisor) {
    size_t quotient = dividend < divisor ? 0 : dividend - divisor + 1;
    size_t size = min_size(quotient, divisor);
    if (size >= settings->thresholds[BI_div_newton]) return BI_NEWTON;
    return size >= settings->thresholds[BI_div_recursive] ? BI_RECURSIVE : BI_SCHOOLBOOK;
}
