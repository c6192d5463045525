/* A modular power in which no branch and no address depends on the words of the operands.
 * .ci/constant-time checks the compiled code. */
#ifndef BI_SECRET_H
#define BI_SECRET_H

#include "kernel/modular/power.h"

/* As bi_power_mod, of the base or of its negative. Only the sizes and `negated` are public. The
 * modulus is odd and may be 1, and the exponent may be 0. */
bi_status bi_power_mod_secret(bi_context *, const bi_power *, bool negated);

#endif
