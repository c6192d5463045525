#include "kernel/platform/pages.h"

#include <sys/mman.h>
#include <unistd.h>

/* Maps one huge page too many, and trims both ends to leave an aligned range. */
void *bi_map_pages(size_t bytes) {
    BI_ASSERT(bytes > 0 && bytes % BI_PAGE_MULTIPLE == 0);
    char *raw = mmap(NULL, bytes + BI_HUGE_PAGE, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (raw == MAP_FAILED) return NULL;
    size_t skipped = -(uintptr_t)raw % BI_HUGE_PAGE;
    char *start = raw + skipped;
    if (skipped) munmap(raw, skipped);
    munmap(start + bytes, BI_HUGE_PAGE - skipped);
    bi_prefer_huge_pages(start, bytes);
    return start;
}

void bi_unmap_pages(void *start, size_t bytes) { munmap(start, bytes); }

void bi_prefer_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes < BI_HUGE_PAGE) return;
    size_t into_page = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((void *)((uintptr_t)block - into_page), into_page + bytes, MADV_HUGEPAGE);
#else
    (void)block;
    (void)bytes;
#endif
}
