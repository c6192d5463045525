#include "kernel/natural.h"

#include "kernel/arch/carries.h"

word bi_add_same(word *r, const word *a, const word *b, size_t size) {
    return bi_add_same_inline(r, a, b, size);
}

word bi_sub_same(word *r, const word *a, const word *b, size_t size) {
    return bi_sub_same_inline(r, a, b, size);
}

word bi_add_word(word *r, const word *a, size_t size, word b) {
    size_t i = 0;
    for (; i < size && b; i++) {
        r[i] = a[i] + b;
        b = r[i] < b;
    }
    if (r != a) bi_copy(r + i, a + i, size - i);
    return b;
}

word bi_sub_word(word *r, const word *a, size_t size, word b) {
    size_t i = 0;
    for (; i < size && b; i++) {
        word minuend = a[i];
        r[i] = minuend - b;
        b = minuend < b;
    }
    if (r != a) bi_copy(r + i, a + i, size - i);
    return b;
}

signed_double_word bi_add_signed(word *r, size_t size, signed_double_word addend) {
    for (size_t i = 0; i < size && addend; i++) {
        addend += r[i];
        r[i] = (word)addend;
        addend >>= WORD_BITS;
    }
    return addend;
}

void bi_negate(word *r, const word *a, size_t size) { bi_flip_and_add(r, a, size, WORD_MAX, 1); }
