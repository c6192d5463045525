#include "kernel/platform/cpu.h"
#include "kernel/platform/windows/api.h"

/* A job's rate is its share of the whole machine, in hundredths of a percent. */
#define FULL_RATE 10000

static size_t cpus_of_machine(void) { return GetActiveProcessorCount(ALL_PROCESSOR_GROUPS); }

/* A mask covers one group of up to 64 CPUs. It is 0 if the process has threads in several. */
static size_t allowed_cpus(void) {
    DWORD_PTR own, whole_group;
    bool restricted = GetProcessAffinityMask(GetCurrentProcess(), &own, &whole_group) && own != 0 &&
                      own != whole_group;
    return restricted ? (size_t)__builtin_popcountll(own) : cpus_of_machine();
}

/* A container's quota is a hard cap on the job that the process is in. */
static size_t cpus_of_job(void) {
    const DWORD capped = JOB_OBJECT_CPU_RATE_CONTROL_ENABLE | JOB_OBJECT_CPU_RATE_CONTROL_HARD_CAP;
    JOBOBJECT_CPU_RATE_CONTROL_INFORMATION job;
    if (!QueryInformationJobObject(NULL, JobObjectCpuRateControlInformation, &job, sizeof job,
                                   NULL) ||
        (job.ControlFlags & capped) != capped)
        return SIZE_MAX;
    return divide_up(job.CpuRate * cpus_of_machine(), FULL_RATE);
}

size_t bi_usable_cpus(void) { return max_size(1, min_size(allowed_cpus(), cpus_of_job())); }
