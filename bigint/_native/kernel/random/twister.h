/* MT19937 (Matsumoto and Nishimura, "Mersenne Twister", 1998), as Python's `random` runs it. */
#ifndef BI_TWISTER_H
#define BI_TWISTER_H

#include "kernel/word.h"

#define BI_TWISTER_LENGTH 624

typedef struct {
    int next; /* from 0 to BI_TWISTER_LENGTH, when all are used up */
    uint32_t state[BI_TWISTER_LENGTH];
} bi_twister;

void bi_twist(bi_twister *);

/* The constants are those of the paper's Table II. */
INLINE uint32_t bi_temper(uint32_t y) {
    y ^= y >> 11;
    y ^= y << 7 & 0x9d2c5680;
    y ^= y << 15 & 0xefc60000;
    return y ^ y >> 18;
}

/* The top bits of one output, or of none if bits = 0. Requires bits <= 32. */
INLINE word bi_draw_half(bi_twister *twister, size_t bits) {
    if (bits == 0) return 0;
    if (UNLIKELY(twister->next >= BI_TWISTER_LENGTH)) bi_twist(twister);
    return bi_temper(twister->state[twister->next++]) >> (32 - bits);
}

/* As getrandbits(bits), for bits <= 64. */
INLINE word bi_draw_word(bi_twister *twister, size_t bits) {
    word low = bi_draw_half(twister, min_size(bits, 32));
    return bits <= 32 ? low : low | bi_draw_half(twister, bits - 32) << 32;
}

/* As getrandbits(64 size). */
void bi_draw_words(bi_twister *, word *r, size_t size);

#endif
