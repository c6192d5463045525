/* Asks the processor itself, since __builtin_cpu_supports needs a library that not every toolchain
 * links. The leaves and bits are those of Intel's manual, volume 1, chapters 13 to 15. */
#include "kernel/platform/cpu.h"

#ifdef __x86_64__
#include <cpuid.h>

#define BASIC_LEAF 1
#define EXTENDED_LEAF 7

/* Bits of XCR0, which lists the registers that the operating system saves. */
#define AVX_STATE 0x06u    /* xmm, and the upper halves of ymm */
#define AVX512_STATE 0xE6u /* those, the masks, the upper halves of zmm, and zmm16 to zmm31 */

static bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

static bool leaf_has(unsigned leaf, unsigned in_ebx, unsigned in_ecx) {
    unsigned eax, ebx, ecx, edx;
    return __get_cpuid_count(leaf, 0, &eax, &ebx, &ecx, &edx) && has_all(ebx, in_ebx) &&
           has_all(ecx, in_ecx);
}

static bool system_saves(unsigned state) {
    if (!leaf_has(BASIC_LEAF, 0, bit_OSXSAVE)) return false;
    unsigned saved;
    __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    return has_all(saved, state);
}

bool bi_cpu_has(bi_cpu_feature feature) {
    const unsigned avx512 =
        bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL | bit_AVX512IFMA;
    switch (feature) {
    case BI_CPU_ADX: return leaf_has(EXTENDED_LEAF, bit_ADX, 0);
    case BI_CPU_AVX2:
        return system_saves(AVX_STATE) && leaf_has(BASIC_LEAF, 0, bit_AVX | bit_FMA | bit_POPCNT) &&
               leaf_has(EXTENDED_LEAF, bit_AVX2 | bit_BMI | bit_BMI2, 0);
    case BI_CPU_AVX512:
        return system_saves(AVX512_STATE) && leaf_has(EXTENDED_LEAF, avx512, bit_AVX512VBMI);
    default: return false;
    }
}

#else

bool bi_cpu_has(bi_cpu_feature feature) {
    (void)feature;
    return false;
}

#endif
