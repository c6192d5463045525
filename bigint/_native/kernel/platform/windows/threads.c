#include "kernel/platform/threads.h"

#include "kernel/platform/windows/api.h"

_Static_assert(sizeof(bi_mutex) == sizeof(SRWLOCK) &&
                   sizeof(bi_condition) == sizeof(CONDITION_VARIABLE) &&
                   sizeof(bi_once) == sizeof(INIT_ONCE),
               "thread_types.h stands for the system's types");

static DWORD WINAPI enter_thread(void *thread) {
    ((bi_thread *)thread)->run();
    return 0;
}

/* Windows makes a thread of its own for Ctrl-C, so there are no signals to block. */
bool bi_start_thread(bi_thread *thread, void (*run)(void), size_t stack_bytes) {
    thread->run = run;
    thread->handle = CreateThread(NULL, stack_bytes, enter_thread, thread,
                                  STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    return thread->handle != NULL;
}

void bi_join_thread(bi_thread *thread) {
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
}

uintptr_t bi_current_thread(void) { return GetCurrentThreadId(); }
void bi_yield_thread(void) { SwitchToThread(); }

void bi_lock(bi_mutex *mutex) { AcquireSRWLockExclusive((SRWLOCK *)mutex); }
void bi_unlock(bi_mutex *mutex) { ReleaseSRWLockExclusive((SRWLOCK *)mutex); }

void bi_wait(bi_condition *condition, bi_mutex *mutex) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)mutex, INFINITE, 0);
}

void bi_wake_one(bi_condition *condition) {
    WakeConditionVariable((CONDITION_VARIABLE *)condition);
}

void bi_wake_all(bi_condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

void bi_forget_waiters(bi_condition *condition) { *condition = (bi_condition)BI_CONDITION_INIT; }

void bi_run_once(bi_once *once, void (*run)(void)) {
    BOOL is_first;
    InitOnceBeginInitialize((INIT_ONCE *)once, 0, &is_first, NULL);
    if (!is_first) return;
    run();
    InitOnceComplete((INIT_ONCE *)once, 0, NULL);
}

bool bi_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void)) {
    (void)before;
    (void)in_parent;
    (void)in_child;
    return true;
}

bool bi_after_fork_in_child(void (*hook)(void)) { return bi_around_fork(NULL, NULL, hook); }
