/* The types of platform/threads.h. */
#ifndef BI_PLATFORM_POSIX_THREAD_TYPES_H
#define BI_PLATFORM_POSIX_THREAD_TYPES_H

#include <pthread.h>

typedef pthread_t bi_thread_handle;
typedef pthread_mutex_t bi_mutex;
typedef pthread_cond_t bi_condition;
typedef pthread_once_t bi_once;

#define BI_MUTEX_INIT PTHREAD_MUTEX_INITIALIZER
#define BI_CONDITION_INIT PTHREAD_COND_INITIALIZER
#define BI_ONCE_INIT PTHREAD_ONCE_INIT

#endif
