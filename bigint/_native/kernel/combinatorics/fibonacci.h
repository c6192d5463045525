/* Fibonacci and Lucas numbers. */
#ifndef BI_FIBONACCI_H
#define BI_FIBONACCI_H

#include "kernel/context.h"
#include "kernel/natural.h"

/* Words that hold phi^(n + 2), and so L(n), F(n + 2) and 5 F(n - 1). 711 / 1024 > log2(phi). */
INLINE size_t bi_fibonacci_size(size_t n) {
    return (size_t)((double_word)(n + 2) * 711 / 1024 / WORD_BITS) + 1;
}

/* Two factors of the size for n / 2 take at most two words more. */
INLINE size_t bi_fibonacci_room(size_t n) { return bi_fibonacci_size(n) + 2; }

/* The last n for which L(n) fits a signed word. */
#define BI_WORD_FIBONACCI 90

/* The last n whose size is a cache line. The table takes 47 KB. */
#define BI_TABLED_FIBONACCI 734
#define BI_FIBONACCI_ROW 8

/* Row n + 1 is F(n), from F(-1) = 1. It is constant once bi_start_fibonacci has run. */
extern word bi_fibonacci_table[BI_TABLED_FIBONACCI + 2][BI_FIBONACCI_ROW];

void bi_start_fibonacci(void);

/* Each result needs bi_fibonacci_room(n) words, and is the first bi_fibonacci_size(n) of them. */
bi_status bi_fibonacci(bi_context *, word *r, size_t n);
bi_status bi_lucas(bi_context *, word *r, size_t n);

/* The terms n and n - 1, for n >= 1. */
bi_status bi_fibonacci_pair(bi_context *, word *term, word *previous, size_t n);
bi_status bi_lucas_pair(bi_context *, word *term, word *previous, size_t n);

#endif
