/* Euclid's algorithm, a word of quotients at a time. It is also the base case of the half-gcd.
 *
 * A step takes a multiple of one number from the other, and is allowed only if it leaves both at
 * least 2^floor (Moller, "On Schonhage's algorithm and subquadratic integer gcd computation"). With
 * floor = 0 the steps end when both numbers equal the gcd. */
#ifndef BI_LEHMER_H
#define BI_LEHMER_H

#include "kernel/context.h"
#include "kernel/gcd/jacobi.h"
#include "kernel/natural.h"

typedef struct {
    word *numbers[2]; /* `size` words each, changed in place */
    size_t size;
    size_t floor;
    size_t final_size; /* the steps also end once both numbers fit this many words */
    /* The original numbers are a matrix, at first the identity, times the present ones. Its last
     * `row_count` rows are kept, from the bottom up. The bottom row alone holds the cofactors of
     * the first number. Each entry has room for bi_cofactor_words, and is 0 past `row_size`. */
    word *rows[2][2];
    size_t row_count, row_size;
    unsigned jacobi; /* a state of jacobi.h, or 0 to follow no symbol */
} bi_euclid;

/* An entry is below 2^(64 size - floor). The 3 are a word for the identity where that leaves none,
 * one for the carry that is written before trimming, and one to spare. */
INLINE size_t bi_cofactor_words(size_t size, size_t floor) {
    return size - min_size(size, floor / WORD_BITS) + 3;
}

/* Takes steps until they end. */
bi_status bi_reduce_pair(bi_context *, bi_euclid *);

#endif
