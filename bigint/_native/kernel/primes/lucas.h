/* Lucas sequences under a modulus. */
#ifndef BI_LUCAS_H
#define BI_LUCAS_H

#include "kernel/context.h"
#include "kernel/natural.h"

/* V(k) and V(k + 1) modulo m > 2, each in m.size words, for V(0) = 2, V(1) = p < m and
 * V(j + 1) = p V(j) - V(j - 1). */
bi_status bi_lucas_ladder(bi_context *, word *first, word *second, bi_natural p, bi_natural k,
                          bi_natural m);

/* U(k) and V(k) modulo any word m > 0, for the parameters p, q < m. */
bi_status bi_lucas_in_words(bi_context *, word *u, word *v, word p, word q, bi_natural k, word m);

#endif
