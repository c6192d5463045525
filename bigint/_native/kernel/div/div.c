#include "kernel/div/div.h"

#include "kernel/pages.h"

/* A step is a chain of about 12 cycles, in which 8 word products would be done. */
#define WORK_PER_STEP 8
#define WORDS_PER_POLL (BI_WORK_PER_POLL / WORK_PER_STEP / 2)

bi_status bi_div_word(bi_context *context, word *q, word *remainder, bi_natural a, word d) {
    bi_word_divisor divisor = bi_prepare_divisor(d);
    word rest = 0;
    for (size_t i = a.size; i > 0;) {
        size_t stop = i - min_size(i, WORDS_PER_POLL);
        BI_TRY(bi_spend(context, WORK_PER_STEP * (i - stop)));
        while (i > stop) {
            word digit = bi_divide_shifted_step(&rest, a.words[--i], divisor);
            if (q) q[i] = digit;
        }
    }
    if (remainder) *remainder = rest >> divisor.shift;
    return BI_OK;
}

/* Shifts both operands until the divisor's top bit is set. The word that this adds to the dividend
 * is below the divisor's top word, as the algorithms require. */
bi_status bi_div_with(bi_context *context, bi_algorithm algorithm, word *q, word *r, bi_natural a,
                      bi_natural d) {
    BI_ASSERT(a.size >= d.size && d.size >= 1 && d.words[d.size - 1] != 0);
    BI_ASSERT(algorithm == BI_SCHOOLBOOK || algorithm == BI_RECURSIVE);
    if (d.size == 1) return bi_div_word(context, q, r, a, d.words[0]);
    size_t q_size = a.size - d.size + 1;
    BI_TRY(bi_spend(context, a.size));
    bi_buffer buffer;
    BI_TRY(bi_buffer_take_touched(context, &buffer, a.size + 1 + d.size + (q ? 0 : q_size)));
    word *u = buffer.words, *divisor = u + a.size + 1;
    unsigned shift = (unsigned)__builtin_clzll(d.words[d.size - 1]);
    bi_shift_left(divisor, d.words, d.size, shift);
    u[a.size] = bi_shift_left(u, a.words, a.size, shift);

    word reciprocal = bi_reciprocal_of_pair(divisor[d.size - 1], divisor[d.size - 2]);
    bi_status status = (algorithm == BI_SCHOOLBOOK ? bi_div_schoolbook : bi_div_recursive)(
        context, q ? q : divisor + d.size, q_size, u, divisor, d.size, reciprocal);
    if (status == BI_OK && r) bi_shift_right(r, u, d.size, shift);
    bi_buffer_release(&buffer);
    return status;
}

bi_status bi_div(bi_context *context, word *q, word *r, bi_natural a, bi_natural d) {
    bool small = bi_select_div(context->settings, a.size, d.size) == BI_SCHOOLBOOK;
    return bi_div_with(context, small ? BI_SCHOOLBOOK : BI_RECURSIVE, q, r, a, d);
}

bi_status bi_mod(bi_context *context, word *r, bi_natural a, bi_natural d) {
    if (a.size >= d.size) return bi_div(context, NULL, r, a, d);
    memmove(r, a.words, a.size * sizeof(word));
    bi_zero(r + a.size, d.size - a.size);
    return BI_OK;
}
