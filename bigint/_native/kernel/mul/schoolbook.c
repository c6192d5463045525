/* Every word times every word (Knuth, TAOCP, section 4.3.1, Algorithm M), in tiles that fit the
 * cache and leave room to poll. */
#include "kernel/arch/ifma.h"
#include "kernel/memory.h"
#include "kernel/mul/mul.h"

#define TILE_WORDS BI_IFMA_PRODUCT_WORDS

typedef struct {
    bi_context *context;
    const word *b;
    size_t b_size;
} other_factor;

static bi_status multiply_block(void *state, word *r, const word *block, size_t size) {
    const other_factor *other = state;
    return bi_mul_with(other->context, BI_SCHOOLBOOK, r, block, size, other->b, other->b_size);
}

static NOINLINE bi_status multiply_in_tiles(other_factor other, word *r, const word *a,
                                            size_t a_size) {
    bi_buffer overlap;
    if (!bi_buffer_take(&overlap, other.b_size)) return BI_NO_MEMORY;
    size_t block_size = divide_up(a_size, divide_up(a_size, TILE_WORDS));
    bi_status status = bi_mul_by_blocks(r, a, a_size, other.b_size, block_size, overlap.words,
                                        multiply_block, &other);
    bi_buffer_release(&overlap);
    return status;
}

bi_status bi_mul_schoolbook(bi_context *context, word *r, const word *a, size_t a_size,
                            const word *b, size_t b_size) {
    BI_ASSERT(a_size >= b_size && b_size >= 1);
    if (a_size > TILE_WORDS && b_size > 1)
        return multiply_in_tiles((other_factor){context, b, b_size}, r, a, a_size);
    BI_TRY(bi_spend(context, a_size * b_size));
    if (b_size > 1 && b_size >= bi_threshold(context, BI_mul_ifma))
        bi_active.ifma->mul(r, a, a_size, b, b_size);
    else if (a == b && a_size == b_size) bi_active.words->square(r, a, a_size);
    else bi_active.words->mul(r, a, a_size, b, b_size);
    return BI_OK;
}
