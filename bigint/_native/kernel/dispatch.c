#include "kernel/dispatch.h"

#include "kernel/arch/ifma.h"
#include "kernel/transform/ring.h"

#define DECLARE_KERNEL(suffix)                             \
    extern const bi_word_loops bi_word_loops_##suffix;     \
    extern const bi_ring bi_fft_##suffix, bi_ntt_##suffix; \
    extern const bi_ifma_loops bi_ifma_##suffix
#define KERNEL_OF(id, suffix)                                                              \
    (bi_kernel) {                                                                          \
        id, &bi_word_loops_##suffix, &bi_fft_##suffix, &bi_ntt_##suffix, &bi_ifma_##suffix \
    }

DECLARE_KERNEL(portable);
DECLARE_KERNEL(avx2);
DECLARE_KERNEL(avx512);

bi_kernel bi_active;

const char *const bi_kernel_names[BI_KERNEL_COUNT] = {"portable", "avx2", "avx512"};

#ifdef BI_X86_KERNELS
#include <cpuid.h>

static bool has_adx(void) {
    unsigned eax, ebx, ecx, edx;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & bit_ADX);
}

/* __builtin_cpu_supports also asks whether the operating system saves the vector registers. */
bool bi_kernel_supported(bi_kernel_id id) {
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                __builtin_cpu_supports("bmi2");
    bool avx512 = avx2 && has_adx() && __builtin_cpu_supports("avx512f") &&
                  __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                  __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
                  __builtin_cpu_supports("avx512ifma");
    return id == BI_PORTABLE || (id == BI_AVX2 && avx2) || (id == BI_AVX512 && avx512);
}

static bi_kernel assemble(bi_kernel_id id) {
    if (id == BI_PORTABLE) return KERNEL_OF(id, portable);
    if (id == BI_AVX512) return KERNEL_OF(id, avx512);
    bi_kernel kernel = KERNEL_OF(id, avx2);
    if (!has_adx()) kernel.words = &bi_word_loops_portable; /* Haswell has AVX2 without ADX */
    return kernel;
}

#else

bool bi_kernel_supported(bi_kernel_id id) { return id == BI_PORTABLE; }

static bi_kernel assemble(bi_kernel_id id) { return KERNEL_OF(id, portable); }

#endif

void bi_start(bi_kernel_id id, bi_settings *defaults) {
    bi_active = assemble(id);
    for (int i = 0; i < BI_THRESHOLD_COUNT; i++)
        defaults->thresholds[i] = bi_threshold_table[i].defaults[id];
}
