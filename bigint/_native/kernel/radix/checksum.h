/* The checksum of pickles: CRC-32, as zlib and gzip have it. */
#ifndef BI_CHECKSUM_H
#define BI_CHECKSUM_H

#include "kernel/context.h"

/* Fills the tables. It is called once, before any checksum. */
void bi_start_crc32(void);

bi_status bi_crc32(bi_context *, uint32_t *checksum, const uint8_t *data, size_t count);

#endif
