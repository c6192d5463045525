#include "kernel/random/twister.h"

/* The paper's m and a. */
#define MIDDLE 397
#define TWIST 0x9908b0df

/* Its recurrence (2.1). */
INLINE uint32_t successor(uint32_t oldest, uint32_t second, uint32_t middle) {
    uint32_t y = (oldest & 0x80000000) | (second & 0x7fffffff);
    return middle ^ y >> 1 ^ (-(y & 1) & TWIST);
}

/* The ring is cut where an index wraps, so that the compiler can use vectors. */
void bi_twist(bi_twister *twister) {
    enum { LAST = BI_TWISTER_LENGTH - 1, WRAP = BI_TWISTER_LENGTH - MIDDLE };
    uint32_t *x = twister->state;
    for (size_t i = 0; i < WRAP; i++) x[i] = successor(x[i], x[i + 1], x[i + MIDDLE]);
    for (size_t i = WRAP; i < LAST; i++) x[i] = successor(x[i], x[i + 1], x[i - WRAP]);
    x[LAST] = successor(x[LAST], x[0], x[LAST - WRAP]);
    twister->next = 0;
}

void bi_draw_words(bi_twister *twister, word *r, size_t size) {
    typedef uint32_t __attribute__((may_alias)) half_word;
    half_word *restrict halves = (half_word *)r;
    for (size_t left = 2 * size; left > 0;) {
        if (twister->next >= BI_TWISTER_LENGTH) bi_twist(twister);
        size_t count = min_size(left, (size_t)(BI_TWISTER_LENGTH - twister->next));
        const uint32_t *unused = twister->state + twister->next;
        for (size_t i = 0; i < count; i++) halves[i] = bi_temper(unused[i]);
        twister->next += (int)count;
        halves += count;
        left -= count;
    }
}
