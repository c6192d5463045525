/* The types of platform/threads.h. They stand for HANDLE, SRWLOCK, CONDITION_VARIABLE and
 * INIT_ONCE, each of which is one pointer, so that their users need no <windows.h>. */
#ifndef BI_PLATFORM_WINDOWS_THREAD_TYPES_H
#define BI_PLATFORM_WINDOWS_THREAD_TYPES_H

typedef void *bi_thread_handle;

typedef struct {
    void *state;
} bi_mutex;

typedef struct {
    void *state;
} bi_condition;

typedef struct {
    void *state;
} bi_once;

#define BI_MUTEX_INIT {0}
#define BI_CONDITION_INIT {0}
#define BI_ONCE_INIT {0}

#endif
