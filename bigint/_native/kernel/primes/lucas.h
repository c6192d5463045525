/* The Lucas ladder. */
#ifndef BI_LUCAS_H
#define BI_LUCAS_H

#include "kernel/context.h"
#include "kernel/natural.h"

/* V(k) and V(k + 1) modulo m > 2, each in m.size words, for V(0) = 2, V(1) = p < m and
 * V(j + 1) = p V(j) - V(j - 1). */
bi_status bi_lucas_ladder(bi_context *, word *first, word *second, bi_natural p, bi_natural k,
                          bi_natural m);

#endif
