/* Euclid's algorithm, a word of quotients at a time: the base case of the half-gcd in Python.
 *
 * A step takes a multiple of one number from the other, and is allowed only if it leaves both at
 * least 2^floor (Moller, "On Schonhage's algorithm and subquadratic integer gcd computation"). With
 * floor = 0 the steps end when both numbers equal the gcd. */
#ifndef BI_LEHMER_H
#define BI_LEHMER_H

#include "kernel/context.h"
#include "kernel/natural.h"

/* What is needed to follow a Jacobi symbol through the steps. */
enum {
    BI_JACOBI_LOW_BITS = 2,         /* each number modulo 4, the first in the lowest bits */
    BI_JACOBI_OVER_SECOND = 1 << 4, /* which number is the denominator, and so is odd */
    BI_JACOBI_NEGATIVE = 1 << 5,
};

/* The state after `quotient` times the other number is taken from number `which`. */
unsigned bi_jacobi_step(unsigned state, unsigned which, word quotient);

typedef struct {
    word *numbers[2]; /* `size` words each, changed in place */
    size_t size;
    /* Unless NULL: the identity at first, and always such that the original numbers are this matrix
     * times the present ones. Each entry has room for bi_cofactor_words. */
    word *matrix[2][2];
    size_t matrix_size;
    unsigned *jacobi; /* unless NULL */
} bi_euclid;

/* An entry is below 2^(64 size - floor). The 3 are a word for the identity where that leaves none,
 * one for the carry that is written before trimming, and one to spare. */
INLINE size_t bi_cofactor_words(size_t size, size_t floor) {
    return size - min_size(size, floor / WORD_BITS) + 3;
}

/* Takes steps until none is allowed. */
bi_status bi_reduce_pair(bi_context *, bi_euclid *, size_t floor);

#endif
