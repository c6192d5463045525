/* Montgomery arithmetic with one number a lane, in radix 2^52 on every kernel. Digit d of lane l is
 * at [d lanes + l], in the form that the kernel multiplies. Arrays are aligned to a vector.
 * modular/lane_ring.h is the way in, and has the contracts. */
#ifndef BI_LANE_LOOPS_H
#define BI_LANE_LOOPS_H

#include "kernel/arch/ifma.h"

/* The longest modulus, in digits. lane_loops.c checks that no column overflows. */
#define BI_LANE_DIGITS 256

/* Products go by square tiles of digits. The 10 sums of the widest, two constants and the factors
 * fit the 16 registers of AVX2. */
#define BI_WIDEST_TILE 5

typedef struct {
    size_t digits;  /* a multiple of the tile */
    word *moduli;   /* `digits` vectors */
    word *inverses; /* -1/m modulo 2^(52 tile), in a tile of vectors */
    word *quotient; /* scratch of `digits` vectors */
} bi_lane_moduli;

typedef void bi_lane_operation(const bi_lane_moduli *, word *r, const word *a, const word *b);

/* `square` is given the same factor twice. */
typedef struct {
    bi_lane_operation *multiply, *square;
} bi_lane_products;

typedef struct bi_lane_loops {
    /* By the width of the tile. Only widths from 3 can serve a number of several tiles. */
    bi_lane_products one_tile[BI_WIDEST_TILE + 1], several_tiles[BI_WIDEST_TILE + 1];
    bi_lane_operation *add, *subtract;
    void (*tighten)(const bi_lane_moduli *, word *r, const word *a);

    /* Lane l of r becomes lane l of sources[l]. */
    void (*select)(word *r, const word *const *sources, size_t digits);

    /* One lane, given by its lowest digit, from and to words. The value must fit `size` words. */
    void (*write)(word *lane, size_t digits, bi_natural);
    void (*read)(word *r, size_t size, const word *lane, size_t digits);
} bi_lane_loops;

#endif
