/* What the processor can do, and how much of it this process may use. */
#ifndef BI_PLATFORM_CPU_H
#define BI_PLATFORM_CPU_H

#include "kernel/word.h"

typedef enum {
    BI_CPU_ADX,
    BI_CPU_AVX2,   /* with FMA, POPCNT, BMI and BMI2 */
    BI_CPU_AVX512, /* F, DQ, BW, VL, VBMI and IFMA */
} bi_cpu_feature;

/* Whether the processor has it, and the operating system saves its registers. */
bool bi_cpu_has(bi_cpu_feature);

/* The CPUs of the affinity mask, or the container's CPU quota, rounded up, if that is less. At
 * least 1. */
size_t bi_usable_cpus(void);

#endif
