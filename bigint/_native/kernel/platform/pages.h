/* Memory straight from the system. */
#ifndef BI_PLATFORM_PAGES_H
#define BI_PLATFORM_PAGES_H

#include "kernel/word.h"

/* One entry of the second-lowest page table: 512 pages of 4 KiB. */
#define BI_HUGE_PAGE ((size_t)2 << 20)

/* The largest ordinary page of any system, so a multiple of this is a whole number of pages. */
#define BI_PAGE_MULTIPLE ((size_t)64 << 10)

/* Fresh pages, huge ones where the system has them, or NULL. Requires a multiple of
 * BI_PAGE_MULTIPLE. They are given back whole, with the same size. */
void *bi_map_pages(size_t bytes);
void bi_unmap_pages(void *start, size_t bytes);

/* A hint about a block from any allocator. */
void bi_prefer_huge_pages(void *block, size_t bytes);

#endif
