/* Loops whose iterations may run on several threads. */
#ifndef BI_POOL_H
#define BI_POOL_H

#include "kernel/context.h"

#define BI_MAX_THREADS 1024

typedef void bi_task(void *argument, size_t index);

/* Runs task(argument, i) for every i below count, under round-to-nearest, on up to `threads`
 * threads, the caller among them. A task does about `work` and must be short: the caller polls only
 * between tasks, and only while no thread runs one. If no worker can be started, the caller does
 * everything. */
bi_status bi_parallel_for(bi_context *, unsigned threads, size_t count, size_t work, bi_task *task,
                          void *argument);

#endif
