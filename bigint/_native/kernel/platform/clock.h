/* A clock that never goes back. */
#ifndef BI_PLATFORM_CLOCK_H
#define BI_PLATFORM_CLOCK_H

#include <stdint.h>

#define BI_MILLISECOND 1000000

/* Only differences have a meaning. */
int64_t bi_nanoseconds(void);

#endif
