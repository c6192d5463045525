/* Huge pages take a privilege that ordinary accounts lack, so none are asked for. */
#include "kernel/platform/pages.h"

#include "kernel/platform/windows/api.h"

void *bi_map_pages(size_t bytes) {
    BI_ASSERT(bytes > 0 && bytes % BI_PAGE_MULTIPLE == 0);
    return VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void bi_unmap_pages(void *start, size_t bytes) {
    (void)bytes;
    VirtualFree(start, 0, MEM_RELEASE);
}

void bi_prefer_huge_pages(void *block, size_t bytes) {
    (void)block;
    (void)bytes;
}
