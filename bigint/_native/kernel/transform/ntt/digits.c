/* Between words and the NTT's residues. */
#include "kernel/transform/ntt/ntt.h"

#define GROUP_VECTORS (8 / LANES)

/* The digits are balanced as the FFT's are. Each is read as a low part of 32 bits, with the top bit
 * of the field below, and a signed high part. A residue is at most p/2 + 2^33 in size. */
double KERNEL(bi_ntt_pack)(const bi_stage *stage, double *points, const uint8_t *bytes, size_t live,
                           size_t count) {
    BI_ASSERT(live % 8 == 0 && count % 8 == 0 && live <= count);
    unsigned width = stage->plan->width;
    modulus m = modulus_of(stage->channel);
    field_reader low_readers[GROUP_VECTORS], high_readers[GROUP_VECTORS];
    for_unrolled (unsigned i = 0; i < GROUP_VECTORS; i++) {
        low_readers[i] = make_field_reader(7 + i * LANES * width, width);
        high_readers[i] = make_field_reader(8 + 32 + i * LANES * width, width);
    }
    word sign_bit = (word)1 << (width - 33);
    vector *out = (vector *)points;
    for (size_t group = 0; group < live / 8; group++) {
        const uint8_t *start = bytes + group * width - 1;
        for_unrolled (int i = 0; i < GROUP_VECTORS; i++) {
            word_vector low = ((read_fields(&low_readers[i], start) & 0x1FFFFFFFF) + 1) >> 1;
            word_vector high =
                (read_fields(&high_readers[i], start) & (2 * sign_bit - 1)) ^ sign_bit;
            *out++ = reduced(to_doubles(high, (double)sign_bit) * 0x1p32, m) + to_doubles(low, 0);
        }
    }
    memset(out, 0, (count - live) * sizeof(double));
    double largest_digit = (double)sign_bit * 0x1p32;
    return (double)live * largest_digit * largest_digit;
}

typedef struct {
    _Alignas(64) signed_word digit[PRIME_COUNT][BI_UNIT_DIGITS];
} mixed_radix;

/* Garner's algorithm (Knuth, TAOCP, section 4.3.2): coefficient = v0 + p0 v1 + p0 p1 v2. As |v2| <=
 * p2/2 + 1 and the others are below their primes, the sum is below 0.51 p0 p1 p2, so it is the
 * coefficient itself. */
INLINE void to_mixed_radix(mixed_radix *out, const double *residues, size_t channel_stride,
                           const vector *scales, const ntt_tables *tables) {
    for (size_t k = 0; k < BI_UNIT_DIGITS; k += LANES) {
        vector v[PRIME_COUNT];
        for_unrolled (int i = 0; i < PRIME_COUNT; i++) {
            modulus m = modulus_of(i);
            v[i] = times(*(const vector *)(residues + i * channel_stride + k), scales[i], m);
            for_unrolled (int j = 0; j < i; j++)
                v[i] = times(v[i] - v[j], broadcast(tables->over_earlier_prime[i][j]), m);
            if (i == PRIME_COUNT - 1) v[i] = reduced(v[i], m);
            *(word_vector *)&out->digit[i][k] = (word_vector)(v[i] + ROUNDER) - ROUNDER_BITS;
        }
    }
}

/* p0 p1 is split at the digit width, so that no sum passes 2^127. */
INLINE void carry_unit(const bi_unit *unit, const mixed_radix *v, const unsigned width) {
    const double_word p01 = (double_word)primes[0] * primes[1];
    const signed_word p01_high = (signed_word)(((p01 >> (width - 1)) + 1) >> 1);
    const signed_word p01_low = (signed_word)(p01 - ((double_word)p01_high << width));

    signed_double_word carry = 0;
    word pending = 0, *out = unit->words;
    unsigned filled = 0;
    _Pragma("GCC unroll 4") for (size_t k = 0; k < BI_UNIT_DIGITS; k++) {
        signed_double_word sum = (signed_double_word)v->digit[1][k] * (signed_word)primes[0] +
                                 (signed_double_word)v->digit[2][k] * p01_low + v->digit[0][k] +
                                 carry;
        carry = (signed_double_word)v->digit[2][k] * p01_high;
        if (width == WORD_BITS) {
            carry += sum >> WORD_BITS;
            *out++ = (word)sum;
            continue;
        }
        carry += sum >> (width % WORD_BITS);
        word digit = (word)sum & (WORD_MAX >> (WORD_BITS - width));
        pending |= digit << filled;
        filled += width;
        if (filled >= WORD_BITS) {
            filled -= WORD_BITS;
            *out++ = pending;
            pending = digit >> (width - filled);
        }
    }
    *unit->carry = carry;
}

void KERNEL(bi_ntt_carry)(const bi_plan *plan, const bi_unit *units, bool negate) {
    BI_ASSERT((primes[0] - 1) % plan->length == 0);
    /* The length n divides p - 1, so 1/n = -(p - 1)/n modulo p. */
    vector scales[PRIME_COUNT];
    for (int i = 0; i < PRIME_COUNT; i++)
        scales[i] = broadcast((negate ? 1 : -1) * (double)((primes[i] - 1) / plan->length));
    for (int lane = 0; lane < LANES; lane++) {
        if (lane > 0 && units[lane].digits == units[lane - 1].digits) return;
        mixed_radix v;
        to_mixed_radix(&v, units[lane].digits, plan->channel_stride, scales,
                       KERNEL(bi_ntt_tables)());
        if (plan->width == WORD_BITS) carry_unit(&units[lane], &v, WORD_BITS);
        else carry_unit(&units[lane], &v, plan->width);
    }
}
