#include "kernel/platform/threads.h"

#include <sched.h>
#include <signal.h>

static void *enter_thread(void *thread) {
    ((bi_thread *)thread)->run();
    return NULL;
}

/* A thread inherits its signal mask, so every signal is blocked while it is made. */
bool bi_start_thread(bi_thread *thread, void (*run)(void), size_t stack_bytes) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return false;
    pthread_attr_setstacksize(&attributes, stack_bytes);
    sigset_t all, saved;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    thread->run = run;
    bool started = pthread_create(&thread->handle, &attributes, enter_thread, thread) == 0;
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void bi_join_thread(bi_thread *thread) { pthread_join(thread->handle, NULL); }
uintptr_t bi_current_thread(void) { return (uintptr_t)pthread_self(); }
void bi_yield_thread(void) { sched_yield(); }

void bi_lock(bi_mutex *mutex) { pthread_mutex_lock(mutex); }
void bi_unlock(bi_mutex *mutex) { pthread_mutex_unlock(mutex); }

void bi_wait(bi_condition *condition, bi_mutex *mutex) { pthread_cond_wait(condition, mutex); }
void bi_wake_one(bi_condition *condition) { pthread_cond_signal(condition); }
void bi_wake_all(bi_condition *condition) { pthread_cond_broadcast(condition); }
void bi_forget_waiters(bi_condition *condition) { pthread_cond_init(condition, NULL); }

void bi_run_once(bi_once *once, void (*run)(void)) { pthread_once(once, run); }

bool bi_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void)) {
    return pthread_atfork(before, in_parent, in_child) == 0;
}

bool bi_after_fork_in_child(void (*hook)(void)) { return bi_around_fork(NULL, NULL, hook); }
