#include "kernel/select.h"

#include "kernel/transform/transform.h"

const bi_threshold_entry bi_threshold_table[BI_THRESHOLD_COUNT] = {
#define ENTRY(name, minimum, usual) {#name, minimum, usual},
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
    BI_ASSERT(longer >= shorter);
    const size_t *from = settings->thresholds;
    if (shorter >= from[BI_mul_fft])
        return bi_select_transform(settings, bi_select_block(settings, longer, shorter) + shorter);
    return shorter >= from[square ? BI_square_karatsuba : BI_mul_karatsuba] ? BI_KARATSUBA
                                                                            : BI_SCHOOLBOOK;
}

bi_algorithm bi_select_transform(const bi_settings *settings, size_t product) {
    bool fft_fits = product * WORD_BITS <= BI_FFT_MAX_BITS;
    return fft_fits && product / 2 < settings->thresholds[BI_mul_ntt] ? BI_FFT : BI_NTT;
}

/* With k blocks there are 2k + 1 transforms, each of a block plus the shorter factor. Short blocks
 * waste that overlap, and long ones add levels and leave the cache. */
size_t bi_select_block(const bi_settings *settings, size_t longer, size_t shorter) {
    const size_t *ratios = settings->thresholds;
    double_word block = (double_word)ratios[BI_mul_block] * shorter;
    if (longer < (double_word)ratios[BI_mul_lopsided] * shorter || longer <= block) return longer;
    BI_ASSERT(block > 0);
    return divide_up(longer, divide_up(longer, (size_t)block));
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
