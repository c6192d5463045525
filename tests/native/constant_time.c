/* Runs powers under Valgrind with their operands marked undefined, so that it reports any branch or
 * address that depends on them. .ci/constant-time builds and runs this.
 *
 * Usage: constant_time secret|ordinary adx|portable */
#include "kernel/arch/instruction_set.h"
#include "kernel/modular/secret.h"

#include <stdio.h>
#include <stdlib.h>
#include <valgrind/memcheck.h>

#define MOST_WORDS 200

BI_DECLARE_LOOPS(portable);
BI_DECLARE_LOOPS(avx2);

static bi_natural random_natural(word *words, size_t size) {
    for (size_t i = 0; i < size; i++) words[i] = (word)rand() * 0x9E3779B97F4A7C15 | 1;
    return (bi_natural){words, size};
}

static void require(bool condition, const char *fault) {
    if (condition) return;
    fprintf(stderr, "constant_time: %s\n", fault);
    exit(2);
}

static void check(bi_context *context, bool secret, size_t base_size, size_t exponent_size,
                  size_t size, bool negated) {
    word operands[3][MOST_WORDS], result[MOST_WORDS], expected[MOST_WORDS];
    bi_power power = {expected, random_natural(operands[0], base_size),
                      random_natural(operands[1], exponent_size),
                      random_natural(operands[2], size)};
    require(bi_power_mod(context, &power) == BI_OK, "the ordinary power failed");
    if (secret && negated && bi_trimmed(expected, size).size) /* the exponent is odd */
        bi_sub_same(expected, operands[2], expected, size);

    power.result = result;
    VALGRIND_MAKE_MEM_UNDEFINED(operands, sizeof operands);
    bi_status status =
        secret ? bi_power_mod_secret(context, &power, negated) : bi_power_mod(context, &power);
    VALGRIND_MAKE_MEM_DEFINED(result, sizeof result);
    require(status == BI_OK && bi_compare(result, expected, size) == 0, "a result is wrong");
}

int main(int count, char **arguments) {
    require(count == 3, "expected secret or ordinary, and then adx or portable");
    require(RUNNING_ON_VALGRIND, "this checks nothing outside Valgrind");
    const bool secret = strcmp(arguments[1], "secret") == 0;
    bi_settings settings = {.threads = 1, .max_bits = SIZE_MAX};
    bi_start(BI_KERNEL_portable, &settings);
    if (strcmp(arguments[2], "adx") == 0) {
#ifdef __x86_64__
        bi_active = BI_LOOPS(avx2); /* Valgrind runs ADX, but tells programs that there is none */
#else
        require(false, "only x86-64 has ADX");
#endif
    }
    bi_context context = {.settings = &settings};
    /* Each unrolled size, and each width of a last band. */
    for (size_t size = 1; size <= 17; size++) {
        check(&context, secret, size, size, size, false);
        check(&context, secret, 3 * size - 1, 1, size, true);
        check(&context, secret, 0, 1, size, false);
    }
    for (size_t size = 32; size <= 64; size += 16)
        check(&context, secret, size, size / 2, size, false);
    check(&context, secret, MOST_WORDS, 1, MOST_WORDS, true);
    return 0;
}
