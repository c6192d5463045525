/* Windows refuses what it cannot provide. Asking first still refuses a long operation before it
 * starts, and not part of the way through. */
#include "kernel/platform/free_memory.h"

#include "kernel/platform/windows/api.h"
#include "kernel/word.h"

#include <psapi.h>

/* ullAvailPageFile is what may yet be committed, in memory and page files together. Where it is
 * less than the free memory, Windows can enlarge a page file. */
static size_t available_on_machine(void) {
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    if (!GlobalMemoryStatusEx(&status)) return SIZE_MAX;
    return max_size(status.ullAvailPageFile, status.ullAvailPhys);
}

static size_t committed_by_process(void) {
    PROCESS_MEMORY_COUNTERS counters;
    bool known = K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
    return known ? counters.PagefileUsage : 0;
}

/* A job may limit each of its processes, and their sum. What the others hold is not counted. */
static size_t available_in_job(void) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION job;
    if (!QueryInformationJobObject(NULL, JobObjectExtendedLimitInformation, &job, sizeof job, NULL))
        return SIZE_MAX;
    DWORD flags = job.BasicLimitInformation.LimitFlags;
    size_t each = flags & JOB_OBJECT_LIMIT_PROCESS_MEMORY ? job.ProcessMemoryLimit : SIZE_MAX;
    size_t together = flags & JOB_OBJECT_LIMIT_JOB_MEMORY ? job.JobMemoryLimit : SIZE_MAX;
    size_t limit = min_size(each, together);
    return limit == SIZE_MAX ? limit : limit - min_size(limit, committed_by_process());
}

size_t bi_available_memory(void) { return min_size(available_on_machine(), available_in_job()); }
