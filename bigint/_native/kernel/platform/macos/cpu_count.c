#include "kernel/platform/cpu.h"

#include <sys/sysctl.h>

/* macOS has neither affinity masks nor quotas. */
size_t bi_usable_cpus(void) {
    int count;
    size_t size = sizeof count;
    bool known = sysctlbyname("hw.activecpu", &count, &size, NULL, 0) == 0 && count > 0;
    return known ? (size_t)count : 1;
}
