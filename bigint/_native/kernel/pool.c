/* One pool of workers serves all callers. A caller offers its job, works on it itself, and takes
 * the offer back to poll or to return. So no job ever depends on a worker turning up. */
#include "kernel/pool.h"

#include "kernel/platform/rounding.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

/* How long a job runs before its caller pauses it to poll. */
#define ROUND_NANOSECONDS (20 * BI_MILLISECOND)
/* Waking a sleeping thread takes longer than the gap between the phases of one product. */
#define SPIN_NANOSECONDS (BI_MILLISECOND / 10)
#define WORKER_STACK_BYTES ((size_t)512 << 10)

typedef struct shared_job {
    bi_task *task;
    void *argument;
    size_t count;
    atomic_size_t next_index;
    atomic_bool paused;
    atomic_uint workers_inside; /* changed under the lock */
    unsigned vacancies;
    struct shared_job *next;
} shared_job;

static struct {
    pthread_mutex_t lock;
    pthread_cond_t job_offered, worker_left;
    shared_job *offers;
    atomic_uint offer_count; /* of all time: lets a worker watch for a job without the lock */
    atomic_bool stopping;
    unsigned worker_count;
    pthread_t workers[BI_MAX_THREADS];
} pool = {
    .lock = PTHREAD_MUTEX_INITIALIZER,
    .job_offered = PTHREAD_COND_INITIALIZER,
    .worker_left = PTHREAD_COND_INITIALIZER,
};

static bool run_next_task(shared_job *job) {
    size_t index = job->next_index++;
    if (index >= job->count) return false;
    job->task(job->argument, index);
    return true;
}

/* Workers. Each of these functions is entered and left with the lock held. */

static void help_with(shared_job *job) {
    job->vacancies--;
    job->workers_inside++;
    pthread_mutex_unlock(&pool.lock);
    while (!job->paused && !pool.stopping && run_next_task(job)) continue;
    pthread_mutex_lock(&pool.lock);
    job->workers_inside--; /* from here on the job may be gone */
    pthread_cond_broadcast(&pool.worker_left);
}

static void wait_for_offer(void) {
    unsigned seen = pool.offer_count;
    pthread_mutex_unlock(&pool.lock);
    int64_t deadline = bi_nanoseconds() + SPIN_NANOSECONDS;
    while (pool.offer_count == seen && bi_nanoseconds() < deadline) sched_yield();
    pthread_mutex_lock(&pool.lock);
    while (pool.offer_count == seen && !pool.stopping)
        pthread_cond_wait(&pool.job_offered, &pool.lock);
}

static void *run_worker(void *unused) {
    (void)unused;
    bi_round_to_nearest();
    pthread_mutex_lock(&pool.lock);
    while (!pool.stopping) {
        shared_job *job = pool.offers;
        while (job && job->vacancies == 0) job = job->next;
        if (job) help_with(job);
        else wait_for_offer();
    }
    pthread_mutex_unlock(&pool.lock);
    return NULL;
}

/* Fork. The workers are joined first, so the child inherits no half-done task, and Python finds no
 * thread to warn about. They start again on need. */

static pthread_mutex_t fork_lock = PTHREAD_MUTEX_INITIALIZER;

static void before_fork(void) {
    pthread_mutex_lock(&fork_lock);
    pthread_mutex_lock(&pool.lock);
    pool.stopping = true;
    pthread_cond_broadcast(&pool.job_offered);
    pthread_mutex_unlock(&pool.lock);
    for (unsigned i = 0; i < pool.worker_count; i++) pthread_join(pool.workers[i], NULL);
    pthread_mutex_lock(&pool.lock);
    pool.worker_count = 0;
    pool.stopping = false;
}

static void after_fork_in_parent(void) {
    pthread_mutex_unlock(&pool.lock);
    pthread_mutex_unlock(&fork_lock);
}

/* Offers and waiters belong to threads that the child does not have. */
static void after_fork_in_child(void) {
    pool.offers = NULL;
    pthread_cond_init(&pool.worker_left, NULL);
    after_fork_in_parent();
}

static bool fork_is_handled;

static void handle_fork(void) {
    fork_is_handled = pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child) == 0;
}

/* Callers. */

/* Workers inherit a mask that blocks every signal, which leaves signals to the host's threads. */
static void start_workers(unsigned wanted) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return;
    pthread_attr_setstacksize(&attributes, WORKER_STACK_BYTES);
    sigset_t all, saved;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    while (pool.worker_count < wanted &&
           pthread_create(&pool.workers[pool.worker_count], &attributes, run_worker, NULL) == 0)
        pool.worker_count++;
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    pthread_attr_destroy(&attributes);
}

static void offer(shared_job *job, unsigned workers) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, handle_fork);
    pthread_mutex_lock(&pool.lock);
    if (pool.worker_count < workers && fork_is_handled && !pool.stopping) start_workers(workers);
    job->paused = false;
    job->vacancies = workers;
    job->next = pool.offers;
    pool.offers = job;
    pool.offer_count++;
    pthread_mutex_unlock(&pool.lock);
    for (unsigned i = 0; i < workers; i++) pthread_cond_signal(&pool.job_offered);
}

/* On return no worker is inside the job, and none can enter. */
static void withdraw(shared_job *withdrawn) {
    withdrawn->paused = true;
    int64_t deadline = bi_nanoseconds() + SPIN_NANOSECONDS;
    while (withdrawn->workers_inside && bi_nanoseconds() < deadline) sched_yield();
    pthread_mutex_lock(&pool.lock);
    shared_job **link = &pool.offers;
    while (*link != withdrawn) link = &(*link)->next;
    *link = withdrawn->next;
    while (withdrawn->workers_inside) pthread_cond_wait(&pool.worker_left, &pool.lock);
    pthread_mutex_unlock(&pool.lock);
}

static bi_status run_shared(bi_context *context, unsigned threads, shared_job *job, size_t work) {
    while (job->next_index < job->count) {
        BI_TRY(bi_spend(context, work * job->count));
        bi_rounding rounding = bi_round_to_nearest();
        offer(job, threads - 1);
        int64_t deadline = bi_nanoseconds() + ROUND_NANOSECONDS;
        while (run_next_task(job) && bi_nanoseconds() < deadline) continue;
        withdraw(job);
        bi_restore_rounding(rounding);
    }
    return BI_OK;
}

bi_status bi_parallel_for(bi_context *context, unsigned threads, size_t count, size_t work,
                          bi_task *task, void *argument) {
    if (threads > 1 && count > 1) {
        shared_job job = {.task = task, .argument = argument, .count = count};
        return run_shared(context, (unsigned)min_size(threads, count), &job, work);
    }
    for (size_t index = 0; index < count;) {
        BI_TRY(bi_spend(context, work));
        bi_rounding rounding = bi_round_to_nearest();
        task(argument, index++);
        for (; index < count && context->credit >= (int64_t)work; context->credit -= (int64_t)work)
            task(argument, index++);
        bi_restore_rounding(rounding);
    }
    return BI_OK;
}
