/* The word loops of one kernel. Their contracts are in dispatch.h. */
#include "kernel/arch/rows.h"
#include "kernel/div/loops.h"
#include "kernel/natural.h"

static word store_row(word *r, const word *a, size_t size, word m, word carry) {
    return mul_row(r, a, size, m, carry);
}

static word add_row(word *r, const word *a, size_t size, word m) {
    return add_mul_row(r, a, size, m, 0);
}

static word subtract_row(word *r, const word *a, size_t size, word m) {
    return sub_mul_row(r, a, size, m, 0);
}

INLINE void mul_rows(word *r, const word *a, size_t a_size, const word *b, size_t b_size) {
    r[a_size] = mul_row(r, a, a_size, b[0], 0);
    for (size_t i = 1; i < b_size; i++) r[a_size + i] = add_mul_row(r + i, a, a_size, b[i], 0);
}

/* Testing a short row's length costs as much as its products, so each length has its own copy. */
static void mul(word *r, const word *a, size_t a_size, const word *b, size_t b_size) {
    BI_ASSERT(a_size >= 1 && b_size >= 1);
    switch (a_size) {
#define FIXED_LENGTH(n) \
    case n: mul_rows(r, a, n, b, b_size); break
        FIXED_LENGTH(2);
        FIXED_LENGTH(3);
        FIXED_LENGTH(4);
        FIXED_LENGTH(5);
        FIXED_LENGTH(6);
        FIXED_LENGTH(7);
        FIXED_LENGTH(BI_UNROLLED_WORDS);
    default: mul_rows(r, a, a_size, b, b_size);
    }
}

/* r = 2r + the sum of a[i]^2 2^(128 i). */
INLINE void double_and_add_diagonal(word *r, const word *a, size_t size) {
#if defined(__ADX__) && defined(__BMI2__)
    word low, high, first, second;
    __asm__ volatile("xor %k[low], %k[low]\n"
                     "1:\n\t"
                     "mov (%[a]), %%rdx\n\t"
                     "mulx %%rdx, %[low], %[high]\n\t"
                     "mov (%[r]), %[first]\n\t"
                     "mov 8(%[r]), %[second]\n\t"
                     "adcx %[first], %[first]\n\t"
                     "adcx %[second], %[second]\n\t"
                     "adox %[low], %[first]\n\t"
                     "adox %[high], %[second]\n\t"
                     "mov %[first], (%[r])\n\t"
                     "mov %[second], 8(%[r])\n\t"
                     "lea 8(%[a]), %[a]\n\t"
                     "lea 16(%[r]), %[r]\n\t"
                     "lea -1(%%rcx), %%rcx\n\t"
                     "jrcxz 2f\n\t"
                     "jmp 1b\n"
                     "2:"
                     : [r] "+&r"(r), [a] "+&r"(a), "+&c"(size), [low] "=&r"(low),
                       [high] "=&r"(high), [first] "=&r"(first), [second] "=&r"(second)
                     :
                     : "rdx", "cc", "memory");
#else
    word carry = 0;
    for (size_t i = 0; i < size; i++) {
        double_word diagonal = (double_word)a[i] * a[i];
        double_word low = (double_word)r[2 * i] * 2 + (word)diagonal + carry;
        double_word high = (double_word)r[2 * i + 1] * 2 + high_word(diagonal) + high_word(low);
        r[2 * i] = (word)low;
        r[2 * i + 1] = (word)high;
        carry = high_word(high);
    }
#endif
}

/* Each product a[i] a[j] with i < j is formed once and doubled (Menezes, van Oorschot and
 * Vanstone, Handbook of Applied Cryptography, Algorithm 14.16). */
static void square(word *r, const word *a, size_t size) {
    BI_ASSERT(size >= 1);
    r[0] = r[2 * size - 1] = 0;
    r[size] = mul_row(r + 1, a + 1, size - 1, a[0], 0);
    for (size_t i = 1; i + 1 < size; i++)
        r[size + i] = add_mul_row(r + 2 * i + 1, a + i + 1, size - i - 1, a[i], 0);
    double_and_add_diagonal(r, a, size);
}

static void shift_left(word *restrict r, const word *restrict a, size_t size, unsigned shift) {
    BI_ASSERT(shift > 0 && shift < WORD_BITS);
    r[0] = a[0] << shift;
    for (size_t i = 1; i < size; i++) r[i] = a[i] << shift | a[i - 1] >> (WORD_BITS - shift);
}

static void shift_right(word *restrict r, const word *restrict a, size_t size, unsigned shift) {
    BI_ASSERT(shift > 0 && shift < WORD_BITS);
    for (size_t i = 0; i + 1 < size; i++) r[i] = a[i] >> shift | a[i + 1] << (WORD_BITS - shift);
    r[size - 1] = a[size - 1] >> shift;
}

static size_t count_ones(const word *a, size_t size) {
    size_t ones = 0;
    for (size_t i = 0; i < size; i++) ones += (size_t)__builtin_popcountll(a[i]);
    return ones;
}

const bi_word_loops KERNEL(bi_word_loops) = {
    .mul_row = store_row,
    .add_mul_row = add_row,
    .sub_mul_row = subtract_row,
    .mul = mul,
    .square = square,
    .divide_by_word = KERNEL(bi_divide_by_word),
    .divide_rows = KERNEL(bi_divide_rows),
    .divide_short = KERNEL(bi_divide_short),
    .reduce_short = KERNEL(bi_reduce_short),
    .divide_exactly = KERNEL(bi_divide_exactly),
    .shift_left = shift_left,
    .shift_right = shift_right,
    .count_ones = count_ones,
};
