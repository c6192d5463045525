/* The carry chains of carries.h, for 64-bit Arm. */
#ifndef BI_ARM_CARRIES_H
#define BI_ARM_CARRIES_H

#include "kernel/word.h"

/* One word, then two, then four at a time. sub, tbz and cbz all leave the flags alone. */
// clang-format off
#define CARRY_PAIR(instruction)                                                           \
    "ldp %[a0], %[a1], [%[a]], #16\n\t"                                                   \
    "ldp %[b0], %[b1], [%[b]], #16\n\t"                                                   \
    instruction " %[a0], %[a0], %[b0]\n\t"                                                \
    instruction " %[a1], %[a1], %[b1]\n\t"                                                \
    "stp %[a0], %[a1], [%[r]], #16\n\t"
#define CARRY_LOOP(start, instruction, carried)                                           \
    word a0, a1, b0, b1;                                                                  \
    __asm__ volatile(                                                                     \
        start " xzr, xzr\n\t"                                                             \
        "tbz %[size], #0, 1f\n\t"                                                         \
        "ldr %[a0], [%[a]], #8\n\t"                                                       \
        "ldr %[b0], [%[b]], #8\n\t"                                                       \
        instruction " %[a0], %[a0], %[b0]\n\t"                                            \
        "str %[a0], [%[r]], #8\n"                                                         \
        "1:\n\t"                                                                          \
        "tbz %[size], #1, 2f\n\t" CARRY_PAIR(instruction)                                 \
        "2:\n\t"                                                                          \
        "lsr %[size], %[size], #2\n\t"                                                    \
        "cbz %[size], 4f\n"                                                               \
        "3:\n\t" CARRY_PAIR(instruction) CARRY_PAIR(instruction)                          \
        "sub %[size], %[size], #1\n\t"                                                    \
        "cbnz %[size], 3b\n"                                                              \
        "4:\n\t"                                                                          \
        "cset %[a0], " carried                                                            \
        : [r] "+&r"(r), [a] "+&r"(a), [b] "+&r"(b), [size] "+&r"(size),                   \
          [a0] "=&r"(a0), [a1] "=&r"(a1), [b0] "=&r"(b0), [b1] "=&r"(b1)                  \
        :                                                                                 \
        : "cc", "memory");                                                                \
    return a0
// clang-format on

/* 0 + 0 clears the carry flag, and 0 - 0 sets it, which in a subtraction means no borrow. */
INLINE word bi_add_same_inline(word *r, const word *a, const word *b, size_t size) {
    CARRY_LOOP("cmn", "adcs", "cs");
}
INLINE word bi_sub_same_inline(word *r, const word *a, const word *b, size_t size) {
    CARRY_LOOP("cmp", "sbcs", "cc");
}

#undef CARRY_PAIR
#undef CARRY_LOOP

#endif
