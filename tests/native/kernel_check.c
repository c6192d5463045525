/* Checks the kernel without Python: for other processors, and under ThreadSanitizer.
 *
 * Several callers at once multiply by every algorithm, on every kernel that the processor has. A
 * product is compared with its factors modulo a prime, by arithmetic that is not the kernel's. */
#include "kernel/div/div.h"
#include "kernel/memory.h"
#include "kernel/modular/batch.h"
#include "kernel/mul/mul.h"
#include "kernel/transform/unit_circle.h"

#include <float.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define PRIME 0xFFFFFFFFFFFFFFC5u
#define CALLERS 3
#define BATCH 19
#define BATCH_WORDS 17

#define REQUIRE(condition)                                                    \
    if (!(condition)) {                                                       \
        fprintf(stderr, "line %d: %s does not hold\n", __LINE__, #condition); \
        exit(1);                                                              \
    }

static bi_settings settings = {.threads = 3};

static word residue(const word *a, size_t size) {
    word r = 0;
    while (size-- > 0) r = (word)(join_words(r, a[size]) % PRIME);
    return r;
}

static word *random_words(size_t size, word *state) {
    word *a = bi_allocate_words(size);
    REQUIRE(a);
    for (size_t i = 0; i < size; i++) {
        *state ^= *state << 13;
        *state ^= *state >> 7;
        *state ^= *state << 17;
        a[i] = *state;
    }
    return a;
}

static void check_product(bi_context *context, const word *a, size_t a_size, const word *b,
                          size_t b_size) {
    word expected = (word)((double_word)residue(a, a_size) * residue(b, b_size) % PRIME);
    word *r = bi_allocate_words(a_size + b_size), *q = bi_allocate_words(a_size + 1);
    for (bi_algorithm algorithm = b_size < 3000 ? BI_SCHOOLBOOK : BI_FFT; algorithm <= BI_NTT;
         algorithm++) {
        REQUIRE(bi_mul_with(context, algorithm, r, a, a_size, b, b_size) == BI_OK);
        REQUIRE(residue(r, a_size + b_size) == expected);
    }
    if (b_size < 3000) {
        REQUIRE(bi_div(context, q, r, (bi_natural){r, a_size + b_size}, (bi_natural){b, b_size}) ==
                BI_OK);
        REQUIRE(bi_compare(q, a, a_size) == 0 && bi_trimmed(r, b_size).size == 0);
    }
    bi_release(r);
    bi_release(q);
}

/* A batch, in lanes and on threads, against single powers in words. */
static void check_powers(bi_context *context, word *state) {
    word *inputs = random_words(3 * BATCH * BATCH_WORDS, state);
    word results[BATCH][BATCH_WORDS], single[BATCH_WORDS];
    bi_power powers[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        word *m = inputs + 3 * i * BATCH_WORDS;
        m[0] |= 1;
        powers[i] = (bi_power){
            results[i], {m + BATCH_WORDS, BATCH_WORDS}, {m + 2 * BATCH_WORDS, 4}, {m, BATCH_WORDS}};
    }
    REQUIRE(bi_power_mod_many(context, powers, BATCH) == BI_OK);
    for (size_t i = 0; i < BATCH; i++) {
        bi_power again = powers[i];
        again.result = single;
        REQUIRE(bi_power_mod(context, &again) == BI_OK);
        REQUIRE(bi_compare(single, powers[i].result, BATCH_WORDS) == 0);
    }
    bi_release(inputs);
}

/* The proof takes each twiddle to be within 2^-53. A wider long double can tell. */
static void check_twiddles(void) {
    const long double full_turn = 2 * acosl(-1);
    for (word step = 0; LDBL_MANT_DIG > 60 && step < 20000; step++) {
        word turn = step * 0x9E3779B97F4A7C15u;
        bi_complex powers[7];
        bi_root_powers(powers, 7, turn);
        for (word k = 1; k <= 7; k++) {
            long double angle = (signed_word)(k * turn) * 0x1p-64L * full_turn;
            REQUIRE(hypotl(powers[k - 1].re - cosl(angle), powers[k - 1].im - sinl(angle)) <
                    0x1p-53);
        }
    }
}

static bi_status interrupt(bi_context *context) {
    (void)context;
    return BI_INTERRUPTED;
}

static void *run_caller(void *seed) {
    word state = 0x9E3779B97F4A7C15u * (word)seed;

    bi_context context = {.settings = &settings};
    for (size_t size = (size_t)seed; size < 40000; size += size / 2 + 1) {
        word *a = random_words(size, &state), *b = random_words(size, &state);
        check_product(&context, a, size, b, size);
        check_product(&context, a, size, b, size / 9 + 1);
        memset(a, 0x7F, size * sizeof(word));
        memset(b, 0xFF, size * sizeof(word));
        check_product(&context, a, size, a, size);
        check_product(&context, b, size, b, size);
        bi_release(a);
        bi_release(b);
    }
    check_powers(&context, &state);

    word *a = random_words(300000, &state);
    context.poll = interrupt;
    REQUIRE(bi_mul(&context, a + 100000, a, 100000, a, 100000) == BI_INTERRUPTED);
    bi_release(a);
    return NULL;
}

int main(void) {
    check_twiddles();
    for (bi_kernel_id id = 0; id < BI_KERNEL_COUNT; id++) {
        if (!bi_kernel_supported(id)) continue;
        bi_start(id, &settings);
        settings.thresholds[BI_mul_threads] = 50;
        settings.thresholds[BI_pow_lanes] = 1;
        settings.thresholds[BI_pow_ifma] = BI_NEVER;
        pthread_t callers[CALLERS];
        for (size_t i = 0; i < CALLERS; i++)
            REQUIRE(pthread_create(&callers[i], NULL, run_caller, (void *)(i + 1)) == 0);
        for (size_t i = 0; i < CALLERS; i++) pthread_join(callers[i], NULL);
        printf("%s: products, quotients and powers are right\n", bi_kernel_names[id]);
    }
    return 0;
}
