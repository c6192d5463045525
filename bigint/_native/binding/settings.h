/* The settings in force, and the limit on results. */
#ifndef BIGINT_SETTINGS_H
#define BIGINT_SETTINGS_H

#include "binding/object.h"

/* Results of one word are never checked. The upper end keeps sizes far from overflow. */
#define LEAST_MAX_BITS 64
#define GREATEST_MAX_BITS ((size_t)1 << 60)

/* No context has ever had a lower max_bits, so a result this short needs no look at the settings.
 */
extern size_t lowest_max_bits;

/* Likewise, every context has multiplied factors shorter than this by schoolbook, in words. */
extern size_t lowest_mul_threshold;

/* Chooses the kernel, and adds the settings' names to the module. */
int start_settings(PyObject *module);

void read_settings(bi_settings *);

bool check_limit(size_t bits);

/* Whether a result of at least `bits` bits may be made. If not, sets OverflowError. */
INLINE bool within_limit(size_t bits) {
    return LIKELY(bits <= lowest_max_bits) || check_limit(bits);
}

/* Passes on a finished result, or NULL, unless it is past the limit. */
INLINE PyObject *limited(PyObject *x) {
    if (x && UNLIKELY(size_of(x) * WORD_BITS > lowest_max_bits) && !within_limit(magnitude_bits(x)))
        Py_CLEAR(x);
    return x;
}

/* For work that ends in a product of `bits` bits. If it cannot fit, sets MemoryError. */
bool product_fits_memory(size_t bits);

#endif
