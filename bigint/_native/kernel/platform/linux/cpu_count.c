#define _GNU_SOURCE /* for sched_getaffinity */
#include "kernel/platform/cpu.h"
#include "kernel/platform/linux/control_groups.h"

#include <sched.h>
#include <unistd.h>

/* Linux refuses a mask shorter than its own, and can be built for at most this many CPUs. */
#define MOST_CPUS 8192

static size_t allowed_cpus(void) {
#ifdef CPU_COUNT_S
    cpu_set_t mask[MOST_CPUS / (8 * sizeof(cpu_set_t))];
    if (sched_getaffinity(0, sizeof mask, mask) == 0) return (size_t)CPU_COUNT_S(sizeof mask, mask);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

size_t bi_usable_cpus(void) { return max_size(1, min_size(allowed_cpus(), bi_group_cpus(""))); }
