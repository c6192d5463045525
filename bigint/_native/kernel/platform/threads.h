/* Threads, and what they wait on.
 *
 * The headers of platform/ are all that the rest of bigint knows of the operating system. A folder
 * for each family of systems implements them, and the build chooses the folder. */
#ifndef BI_PLATFORM_THREADS_H
#define BI_PLATFORM_THREADS_H

#include "kernel/word.h"

/* Gives bi_thread_handle, and bi_mutex, bi_condition and bi_once with their static initializers:
 * BI_MUTEX_INIT, BI_CONDITION_INIT and BI_ONCE_INIT. */
#ifdef _WIN32
#include "kernel/platform/windows/thread_types.h"
#else
#include "kernel/platform/posix/thread_types.h"
#endif

typedef struct {
    bi_thread_handle handle;
    void (*run)(void);
} bi_thread;

/* Returns whether it started. `thread` stays where it is until it is joined. The new thread takes
 * no signals, which leaves them to the host's threads. */
bool bi_start_thread(bi_thread *thread, void (*run)(void), size_t stack_bytes);
void bi_join_thread(bi_thread *);

/* Differs between any two live threads. */
uintptr_t bi_current_thread(void);

/* Lets another thread have this CPU. */
void bi_yield_thread(void);

void bi_lock(bi_mutex *);
void bi_unlock(bi_mutex *);

/* Requires the lock, which it gives up while it sleeps. May return without being woken. */
void bi_wait(bi_condition *, bi_mutex *);
void bi_wake_one(bi_condition *);
void bi_wake_all(bi_condition *);

/* For the child of a fork, which lacks the threads that were waiting. */
void bi_forget_waiters(bi_condition *);

/* No caller returns before the one call of `run` has. */
void bi_run_once(bi_once *, void (*run)(void));

/* Each registers hooks for every later fork, and returns false if there is no memory to. A system
 * without fork returns true. */
bool bi_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void));
bool bi_after_fork_in_child(void (*hook)(void));

#endif
