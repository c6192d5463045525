/* A word at a time, by one table for each of its bytes (Kounavis and Berry, "slicing by 8"). */
#include "kernel/radix/checksum.h"

/* The generator polynomial of IEEE 802.3, with x^0 in the top bit. */
#define POLYNOMIAL 0xEDB88320

/* tables[k][b] is the remainder of the byte b with k zero bytes after it. */
static uint32_t tables[sizeof(word)][256];

void bi_start_crc32(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (size_t k = 0; k < sizeof(word); k++) {
            for (int bit = 0; bit < 8; bit++)
                remainder = remainder >> 1 ^ (remainder & 1) * POLYNOMIAL;
            tables[k][byte] = remainder;
        }
    }
}

bi_status bi_crc32(bi_context *context, uint32_t *checksum, const uint8_t *data, size_t count) {
    uint32_t remainder = UINT32_MAX;
    for (; count >= sizeof(word); count -= sizeof(word), data += sizeof(word)) {
        BI_TRY(bi_spend(context, sizeof(word)));
        word bytes;
        memcpy(&bytes, data, sizeof bytes);
        bytes ^= remainder;
        remainder = 0;
        for_unrolled (size_t k = 0; k < sizeof(word); k++)
            remainder ^= tables[sizeof(word) - 1 - k][bytes >> 8 * k & 0xFF];
    }
    for (size_t i = 0; i < count; i++)
        remainder = remainder >> 8 ^ tables[0][(remainder ^ data[i]) & 0xFF];
    *checksum = ~remainder;
    return BI_OK;
}
