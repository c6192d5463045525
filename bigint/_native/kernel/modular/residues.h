/* Residues modulo m, in whichever form multiplies fastest. A residue stands for x R modulo m, and
 * is not always below m:
 *
 *   m odd, with IFMA    Montgomery, in radix 2^52    R = 2^(52 digits)
 *   m odd               Montgomery, in words         R = 2^(64 size)
 *   m even or huge      a product and a division     R = 1
 *   m a power of two    a product and a mask         R = 1 */
#ifndef BI_RESIDUES_H
#define BI_RESIDUES_H

#include "kernel/context.h"
#include "kernel/natural.h"

typedef struct bi_residues {
    /* r may be a or b. */
    bi_status (*multiply)(bi_context *, const struct bi_residues *, word *r, const word *a,
                          const word *b);
    bi_natural modulus;
    size_t size;   /* the words of one residue */
    size_t digits; /* in radix 2^52, or 0 if the form is in words */
    size_t log_radix, work;
    word inverse;
    word *slots, *modulus_digits, *scratch;
} bi_residues;

/* The work of one product modulo `size` words. The 16 stands for the calls around the loops. */
INLINE size_t bi_product_work(size_t size) { return size * size + 16; }

/* Makes room for `count` residues. Requires m > 1, which must outlive the ring. Close it with
 * bi_residues_close, even on failure. */
bi_status bi_residues_open(const bi_context *, bi_residues *, bi_natural m, size_t count);
void bi_residues_close(bi_residues *);

INLINE word *bi_slot(const bi_residues *ring, size_t index) {
    return ring->slots + index * ring->size;
}

bi_status bi_to_residue(bi_context *, const bi_residues *, word *r, bi_natural x);

/* r gets the value below m, in modulus.size words. The residue is destroyed. */
bi_status bi_from_residue(bi_context *, const bi_residues *, word *r, word *residue);

/* r += b, where r comes from `multiply` and b from bi_to_residue. */
void bi_add_residue(const bi_residues *, word *r, const word *b);

/* r = x 2^shift modulo m, in m.size words. */
bi_status bi_shifted_mod(bi_context *, word *r, bi_natural x, size_t shift, bi_natural m);

/* Montgomery reduction of a residue by itself gives at most m. This takes m to 0. */
INLINE void bi_finish_reduction(word *r, bi_natural m) {
    if (bi_compare(r, m.words, m.size) == 0) bi_zero(r, m.size);
}

#endif
