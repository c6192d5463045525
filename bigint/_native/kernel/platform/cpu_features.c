#include "kernel/platform/cpu.h"

#ifdef __x86_64__
#include <cpuid.h>

/* Not every compiler's __builtin_cpu_supports knows ADX. Leaf 7 lists the extended features. */
static bool has_adx(void) {
    unsigned eax, ebx, ecx, edx;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & bit_ADX);
}

/* __builtin_cpu_supports also asks whether the operating system saves the vector registers. */
bool bi_cpu_has(bi_cpu_feature feature) {
    switch (feature) {
    case BI_CPU_ADX: return has_adx();
    case BI_CPU_AVX2:
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
               __builtin_cpu_supports("bmi2");
    case BI_CPU_AVX512:
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512ifma");
    default: return false;
    }
}

#else

bool bi_cpu_has(bi_cpu_feature feature) {
    (void)feature;
    return false;
}

#endif
