#include "kernel/platform/clock.h"

#include "kernel/platform/windows/api.h"

#define SECOND (1000 * (int64_t)BI_MILLISECOND)

/* Whole seconds are split off, since the ticks times 10^9 overflow within an hour. */
int64_t bi_nanoseconds(void) {
    LARGE_INTEGER counter, frequency;
    QueryPerformanceCounter(&counter);
    QueryPerformanceFrequency(&frequency);
    int64_t ticks = counter.QuadPart, per_second = frequency.QuadPart;
    return ticks / per_second * SECOND + ticks % per_second * SECOND / per_second;
}
