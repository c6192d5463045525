/* Fresh memory costs a fault for each page, and a virtual machine may take milliseconds over a huge
 * one. A large block is touched here first, where that can be interrupted and shared by threads. */
#ifndef BI_PAGES_H
#define BI_PAGES_H

#include "kernel/memory.h"
#include "kernel/pool.h"

static inline void bi_touch_page(void *block, size_t page) {
    ((volatile char *)block)[page * BI_HUGE_PAGE] = 0;
}

/* Overwrites some of the block. Clearing a huge page is 2^18 stores, a quarter of a poll's work. */
INLINE bi_status bi_touch_pages(bi_context *context, void *block, size_t bytes) {
    if (LIKELY(bytes < BI_LARGE_BYTES)) return BI_OK;
    return bi_parallel_for(context, bi_threads(context), bytes / BI_HUGE_PAGE, BI_WORK_PER_POLL / 4,
                           bi_touch_page, block);
}

/* bi_buffer_take, for a buffer that is filled without polling. On failure it needs no release. */
INLINE bi_status bi_buffer_take_touched(bi_context *context, bi_buffer *buffer, size_t count) {
    if (!bi_buffer_take(buffer, count)) return BI_NO_MEMORY;
    bi_status status = bi_touch_pages(context, buffer->words, count * sizeof(word));
    if (status != BI_OK) bi_buffer_release(buffer);
    return status;
}

#endif
