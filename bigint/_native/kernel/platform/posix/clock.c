#include "kernel/platform/clock.h"

#include <time.h>

int64_t bi_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 * BI_MILLISECOND + now.tv_nsec;
}
