/* There are as many cores as --threads, and a thread computes only while it holds one. Jobs queue
 * for cores by ticket and hand them round at checkpoints. Helpers take only cores that no job
 * wants, so a lone job gets them all.
 *
 * Locking: `lock` guards the pool and the list of loops. Atomic fields are also read without it.
 * No thread sleeps while it holds a core, but to wait for its turn in BLAS. */
#include "base/thread_pool.h"

#include "base/clock.h"

#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define TIME_SLICE 0.02
/* Waking a thread costs more than many loop items do, so a thread spins this long first. */
#define SPIN_TIME 0.001

/* Debian's OpenBLAS has 128 buffers, its idle threads hold up to 63, and it crashes without one. */
enum {
    MAX_BLAS_CALLERS = 48
};

enum {
    LOCK_ATTEMPTS = 2000
};

typedef struct loop {
    ec_loop_body *body;
    void *context;
    size_t count;
    atomic_size_t next_item;
    atomic_size_t helpers;
    atomic_bool failed;
    ec_error *error; /* written by whoever sets `failed` */
    struct loop *next;
} loop;

struct ec_thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t work_offered;
    pthread_cond_t core_returned;
    size_t threads;
    atomic_long free_cores; /* negative while a borrowed one has yet to be handed over */
    size_t borrowed;
    sem_t blas_callers;
    size_t next_ticket;
    size_t serving;
    atomic_size_t waiting;
    atomic_size_t loops_offered;
    _Atomic double last_handover;
    loop *loops;
    bool stopping;
    cpu_set_t allowed;
    int avoided_processor;
    size_t slots_given;
    size_t helper_count;
    pthread_t helpers[EC_MAX_THREADS];
};

/* The lock changes hands at both ends of every loop, and is held briefly. Falling asleep on it
 * would cost more than a short loop does. */
static void lock_pool(ec_thread_pool *pool) {
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        if (pthread_mutex_trylock(&pool->lock) == 0) {
            return;
        }
    }
    pthread_mutex_lock(&pool->lock);
}

static void take_core_locked(ec_thread_pool *pool) {
    size_t ticket = pool->next_ticket++;
    pool->waiting++;
    while (ticket != pool->serving || pool->free_cores <= 0) {
        pthread_cond_wait(&pool->core_returned, &pool->lock);
    }
    pool->waiting--;
    pool->serving++;
    if (--pool->free_cores > 0) {
        pthread_cond_broadcast(pool->waiting ? &pool->core_returned : &pool->work_offered);
    }
}

static void return_core_locked(ec_thread_pool *pool) {
    pool->free_cores++;
    pthread_cond_broadcast(&pool->core_returned);
    if (pool->loops) {
        pthread_cond_signal(&pool->work_offered);
    }
}

static void with_lock(ec_thread_pool *pool, void (*action)(ec_thread_pool *)) {
    if (pool) {
        lock_pool(pool);
        action(pool);
        pthread_mutex_unlock(&pool->lock);
    }
}

void ec_thread_pool_take_core(ec_thread_pool *pool) {
    with_lock(pool, take_core_locked);
}

void ec_thread_pool_return_core(ec_thread_pool *pool) {
    with_lock(pool, return_core_locked);
}

static void hand_over_locked(ec_thread_pool *pool) {
    pool->last_handover = ec_seconds();
    return_core_locked(pool);
    take_core_locked(pool);
}

void ec_thread_pool_share_core(ec_thread_pool *pool) {
    if (pool && (pool->free_cores < 0 ||
                 (pool->waiting > 0 && ec_seconds() - pool->last_handover > TIME_SLICE))) {
        with_lock(pool, hand_over_locked);
    }
}

bool ec_thread_pool_borrow_core(ec_thread_pool *pool) {
    lock_pool(pool);
    bool granted = 2 * (pool->borrowed + 1) <= pool->threads;
    pool->borrowed += granted;
    pool->free_cores -= granted;
    pthread_mutex_unlock(&pool->lock);
    return granted;
}

void ec_thread_pool_return_borrowed(ec_thread_pool *pool) {
    lock_pool(pool);
    pool->borrowed--;
    return_core_locked(pool);
    pthread_mutex_unlock(&pool->lock);
}

void ec_enter_blas(ec_thread_pool *pool) {
    while (pool && sem_wait(&pool->blas_callers) != 0) {
    }
}

void ec_leave_blas(ec_thread_pool *pool) {
    if (pool) {
        sem_post(&pool->blas_callers);
    }
}

/* Returns false if there is no such item. */
static bool run_item(loop *running, size_t item, size_t slot) {
    if (item >= running->count || running->failed) {
        return false;
    }
    ec_error error;
    if (!running->body(running->context, item, slot, &error) &&
        !atomic_exchange(&running->failed, true)) {
        *running->error = error;
    }
    return true;
}

static loop *loop_with_min_helpers(const ec_thread_pool *pool) {
    loop *best = NULL;
    for (loop *open = pool->loops; open; open = open->next) {
        if (open->next_item < open->count && !open->failed &&
            (!best || open->helpers < best->helpers)) {
            best = open;
        }
    }
    return best;
}

static void spin_for_work(ec_thread_pool *pool) {
    size_t seen = pool->loops_offered;
    pthread_mutex_unlock(&pool->lock);
    double until = ec_seconds() + SPIN_TIME;
    while (pool->loops_offered == seen && pool->waiting == 0 && ec_seconds() < until) {
    }
    lock_pool(pool);
}

static void *help(void *argument) {
    ec_thread_pool *pool = argument;
    ec_run_in_background();
    lock_pool(pool);
    size_t slot = ++pool->slots_given;
    while (!pool->stopping) {
        loop *open =
            pool->free_cores > 0 && pool->waiting == 0 ? loop_with_min_helpers(pool) : NULL;
        if (!open) {
            pthread_cond_wait(&pool->work_offered, &pool->lock);
            continue;
        }
        pool->free_cores--;
        open->helpers++;
        pthread_mutex_unlock(&pool->lock);
        while (pool->waiting == 0 && pool->free_cores >= 0 &&
               run_item(open, open->next_item++, slot)) {
        }
        lock_pool(pool);
        open->helpers--;
        return_core_locked(pool);
        if (!loop_with_min_helpers(pool)) {
            spin_for_work(pool);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* Some kernels wake a thread on its waker's processor and take seconds to spread the two, which
 * would leave a short job on one core. So helpers are kept off the caller's processor. */
static void set_helper_affinity(ec_thread_pool *pool) {
    int processor = sched_getcpu();
    if (processor < 0 || processor == pool->avoided_processor || CPU_COUNT(&pool->allowed) < 2) {
        return;
    }
    pool->avoided_processor = processor;
    cpu_set_t others = pool->allowed;
    CPU_CLR((size_t)processor, &others);
    for (size_t i = 0; i < pool->helper_count; i++) {
        pthread_setaffinity_np(pool->helpers[i], sizeof others, &others);
    }
}

static void offer(ec_thread_pool *pool, loop *open) {
    lock_pool(pool);
    if (!pool->loops) {
        set_helper_affinity(pool);
    }
    open->next = pool->loops;
    pool->loops = open;
    pthread_cond_broadcast(&pool->work_offered);
    pthread_mutex_unlock(&pool->lock);
    pool->loops_offered++;
}

static void withdraw(ec_thread_pool *pool, loop *open) {
    double until = ec_seconds() + SPIN_TIME;
    while (open->helpers > 0 && ec_seconds() < until) {
    }
    lock_pool(pool);
    loop **link = &pool->loops;
    while (*link != open) {
        link = &(*link)->next;
    }
    *link = open->next;
    if (open->helpers > 0) {
        return_core_locked(pool);
        while (open->helpers > 0) {
            pthread_cond_wait(&pool->core_returned, &pool->lock);
        }
        take_core_locked(pool);
    }
    pthread_mutex_unlock(&pool->lock);
}

bool ec_thread_pool_run(ec_thread_pool *pool, size_t count, ec_loop_body *body, void *context,
                        ec_error *error) {
    /* The caller keeps the first item. Where that is the large one, with loops of its own, the
     * helpers are free to join those. */
    loop running = {body, context, count, .next_item = 1, .error = error};
    bool shared = false;
    for (size_t item = 0; item < count && !running.failed; item = running.next_item++) {
        /* Not while every core is taken: nested loops would only contend for the lock. */
        if (!shared && pool && item + 1 < count && pool->free_cores > 0) {
            offer(pool, &running);
            shared = true;
        }
        run_item(&running, item, 0);
    }
    if (shared) {
        withdraw(pool, &running);
    }
    return !running.failed;
}

size_t ec_thread_pool_size(const ec_thread_pool *pool) {
    return pool ? pool->threads : 1;
}

ec_thread_pool *ec_thread_pool_start(size_t threads, ec_error *error) {
    ec_thread_pool *pool = calloc(1, sizeof *pool);
    if (!pool) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->work_offered, NULL);
    pthread_cond_init(&pool->core_returned, NULL);
    pool->threads = threads < EC_MAX_THREADS ? threads : EC_MAX_THREADS;
    pool->free_cores = (long)pool->threads;
    sem_init(&pool->blas_callers, 0, MAX_BLAS_CALLERS);
    pool->avoided_processor = -1;
    sched_getaffinity(0, sizeof pool->allowed, &pool->allowed);
    for (; pool->helper_count + 1 < pool->threads; pool->helper_count++) {
        if (pthread_create(&pool->helpers[pool->helper_count], NULL, help, pool) != 0) {
            ec_thread_pool_stop(pool);
            ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start %zu threads.", threads);
            return NULL;
        }
    }
    return pool;
}

void ec_thread_pool_stop(ec_thread_pool *pool) {
    if (!pool) {
        return;
    }
    lock_pool(pool);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->work_offered);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->helper_count; i++) {
        pthread_join(pool->helpers[i], NULL);
    }
    free(pool);
}

void ec_run_in_background(void) {
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + 5);
}
