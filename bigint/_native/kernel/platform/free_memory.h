/* How much memory the machine and the container can still provide. */
#ifndef BI_PLATFORM_FREE_MEMORY_H
#define BI_PLATFORM_FREE_MEMORY_H

#include <stddef.h>

/* In bytes; SIZE_MAX if the system does not say. */
size_t bi_available_memory(void);

#endif
