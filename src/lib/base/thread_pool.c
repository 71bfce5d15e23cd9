/* Design
 *
 * The pool has a fixed number of cores (--threads in the server), and a thread computes only
 * while it holds one. There are two kinds of thread. A job's thread queues for a core by taking
 * a ticket. At its checkpoints it hands the core to the next job in the queue, so jobs take
 * turns when there are more jobs than cores. The pool's own helper threads take a core only when
 * no job is waiting, and give it back after the current item when one is. So a lone job gets all
 * cores.
 *
 * To run a parallel loop, a job puts it on the pool's list. The job and any helpers then claim
 * items from an atomic counter. The loop lives on the job's stack, so the job takes it off the
 * list and waits for its helpers to leave before it returns.
 *
 * Locking: `lock` guards the pool and the list of loops. Atomic fields are also read without it.
 * No thread sleeps while it holds a core, except to wait for its turn in BLAS. */
#include "base/thread_pool.h"

#include "base/clock.h"

#include <locale.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* The minimum time in seconds between two handovers of a core to a waiting job. */
#define TIME_SLICE 0.02

/* A thread spins for this many seconds before it sleeps, because waking a thread takes longer
 * than many loop items do. */
#define SPIN_TIME 0.001

/* Debian's OpenBLAS has 128 work buffers, and crashes if a caller finds none free. Its own idle
 * threads hold up to 63 of them. */
enum {
    MAX_BLAS_CALLERS = 48
};

/* How often lock_pool tries the lock before it sleeps on it. */
enum {
    LOCK_ATTEMPTS = 2000
};

/* A parallel loop that is being run. */
typedef struct loop {
    ec_loop_body *body;
    void *context;
    size_t count;
    atomic_size_t next_item; /* the first item that no thread has claimed */
    atomic_size_t helpers;   /* how many helper threads are working on it */
    atomic_bool failed;
    ec_error *error; /* written by the thread that sets `failed` */
    struct loop *next;
} loop;

struct ec_thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t work_offered;  /* helpers wait here for a loop and a free core */
    pthread_cond_t core_returned; /* jobs wait here for a core, or for helpers to leave */
    size_t threads;               /* the number of cores */
    atomic_long free_cores;       /* negative while a borrowed core has yet to be given up */
    size_t borrowed;              /* how many cores are borrowed */
    sem_t blas_callers;           /* how many more threads may enter BLAS */
    size_t next_ticket;           /* for the next job that queues for a core */
    size_t serving_ticket;        /* of the job at the head of that queue */
    atomic_size_t waiting;        /* how many jobs are in that queue */
    atomic_size_t loops_offered;  /* a running total, which spinning helpers watch */
    _Atomic double last_handover; /* on the clock of ec_seconds */
    loop *loops;                  /* the loops that helpers may join */
    bool stopping;
    locale_t c_locale;     /* the helpers' own, since a library's host may have set another */
    cpu_set_t allowed;     /* the affinity mask when the pool was started */
    int avoided_processor; /* the CPU that helpers are kept off, or -1 */
    size_t slots_given;    /* helpers take slots from 1; a loop's caller has slot 0 */
    size_t helper_count;
    pthread_t helpers[EC_MAX_THREADS];
};

/* Takes the lock, spinning first. The lock is taken at both ends of every loop and held briefly,
 * and sleeping on it would take longer than a short loop does. */
static void lock_pool(ec_thread_pool *pool) {
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        if (pthread_mutex_trylock(&pool->lock) == 0) {
            return;
        }
    }
    pthread_mutex_lock(&pool->lock);
}

/* Waits in the queue for a core. If more cores are free, it wakes the next job or else the
 * helpers. */
static void take_core_locked(ec_thread_pool *pool) {
    size_t ticket = pool->next_ticket++;
    pool->waiting++;
    while (ticket != pool->serving_ticket || pool->free_cores <= 0) {
        pthread_cond_wait(&pool->core_returned, &pool->lock);
    }
    pool->waiting--;
    pool->serving_ticket++;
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

static bool should_hand_over(const ec_thread_pool *pool) {
    if (pool->free_cores < 0) {
        return true;
    }
    return pool->waiting > 0 && ec_seconds() - pool->last_handover > TIME_SLICE;
}

void ec_thread_pool_share_core(ec_thread_pool *pool) {
    if (pool && should_hand_over(pool)) {
        with_lock(pool, hand_over_locked);
    }
}

bool ec_thread_pool_borrow_core(ec_thread_pool *pool) {
    lock_pool(pool);
    bool granted = 2 * (pool->borrowed + 1) <= pool->threads;
    if (granted) {
        pool->borrowed++;
        pool->free_cores--;
    }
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

/* Runs one item, and records its error if it is the first to fail. Returns false, without
 * running anything, if the item is past the end or the loop has already failed. */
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

/* Returns the loop with the fewest helpers among those with items left, or NULL. */
static loop *loop_with_min_helpers(const ec_thread_pool *pool) {
    loop *best = NULL;
    for (loop *open_loop = pool->loops; open_loop; open_loop = open_loop->next) {
        if (open_loop->next_item < open_loop->count && !open_loop->failed &&
            (!best || open_loop->helpers < best->helpers)) {
            best = open_loop;
        }
    }
    return best;
}

/* Releases the lock and spins until a loop is offered, a job queues for a core, or SPIN_TIME
 * passes. Then takes the lock again. */
static void spin_for_work(ec_thread_pool *pool) {
    size_t seen = pool->loops_offered;
    pthread_mutex_unlock(&pool->lock);
    double until = ec_seconds() + SPIN_TIME;
    while (pool->loops_offered == seen && pool->waiting == 0 && ec_seconds() < until) {
    }
    lock_pool(pool);
}

/* The main function of a helper thread. */
static void *run_helper(void *argument) {
    ec_thread_pool *pool = argument;
    ec_run_in_background();
    uselocale(pool->c_locale);
    lock_pool(pool);
    size_t slot = ++pool->slots_given;
    while (!pool->stopping) {
        loop *open_loop =
            pool->free_cores > 0 && pool->waiting == 0 ? loop_with_min_helpers(pool) : NULL;
        if (!open_loop) {
            pthread_cond_wait(&pool->work_offered, &pool->lock);
            continue;
        }
        pool->free_cores--;
        open_loop->helpers++;
        pthread_mutex_unlock(&pool->lock);
        while (pool->waiting == 0 && pool->free_cores >= 0 &&
               run_item(open_loop, open_loop->next_item++, slot)) {
        }
        lock_pool(pool);
        open_loop->helpers--;
        return_core_locked(pool);
        if (!loop_with_min_helpers(pool)) {
            spin_for_work(pool);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* Keeps the helpers off the caller's CPU. Some kernels wake a thread on the CPU of the thread
 * that woke it, and take seconds to move them apart, which would leave a short job on one CPU. */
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

/* Puts a loop on the pool's list, and wakes the helpers. */
static void offer_loop(ec_thread_pool *pool, loop *open_loop) {
    lock_pool(pool);
    if (!pool->loops) {
        set_helper_affinity(pool);
    }
    open_loop->next = pool->loops;
    pool->loops = open_loop;
    pthread_cond_broadcast(&pool->work_offered);
    pthread_mutex_unlock(&pool->lock);
    pool->loops_offered++;
}

/* Takes a loop off the list, and waits for its helpers to finish their items. If that takes
 * longer than SPIN_TIME, the caller gives up its core while it sleeps. */
static void withdraw_loop(ec_thread_pool *pool, loop *open_loop) {
    double until = ec_seconds() + SPIN_TIME;
    while (open_loop->helpers > 0 && ec_seconds() < until) {
    }
    lock_pool(pool);
    loop **link = &pool->loops;
    while (*link != open_loop) {
        link = &(*link)->next;
    }
    *link = open_loop->next;
    if (open_loop->helpers > 0) {
        return_core_locked(pool);
        while (open_loop->helpers > 0) {
            pthread_cond_wait(&pool->core_returned, &pool->lock);
        }
        take_core_locked(pool);
    }
    pthread_mutex_unlock(&pool->lock);
}

bool ec_thread_pool_run(ec_thread_pool *pool, size_t count, ec_loop_body *body, void *context,
                        ec_error *error) {
    /* The caller always runs item 0. If that is the largest item and has nested loops, the
     * helpers are then free to join those. */
    loop running = {
        .body = body, .context = context, .count = count, .next_item = 1, .error = error};
    bool shared = false;
    for (size_t item = 0; item < count && !running.failed; item = running.next_item++) {
        /* The loop is offered only once a core is free. Until then no helper could join, and
         * nested loops would only contend for the lock. */
        if (!shared && pool && item + 1 < count && pool->free_cores > 0) {
            offer_loop(pool, &running);
            shared = true;
        }
        run_item(&running, item, 0);
    }
    if (shared) {
        withdraw_loop(pool, &running);
    }
    return !running.failed;
}

size_t ec_thread_pool_size(const ec_thread_pool *pool) {
    return pool ? pool->threads : 1;
}

/* A thread inherits its creator's mask of signals. Helpers block all, to leave them to the host. */
static bool start_helper(ec_thread_pool *pool) {
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    int failure = pthread_create(&pool->helpers[pool->helper_count], NULL, run_helper, pool);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return failure == 0;
}

ec_thread_pool *ec_thread_pool_start(size_t threads, ec_error *error) {
    ec_thread_pool *pool = calloc(1, sizeof *pool);
    if (pool) {
        pool->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    }
    if (!pool || !pool->c_locale) {
        free(pool);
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
        if (!start_helper(pool)) {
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
    freelocale(pool->c_locale);
    free(pool);
}

void ec_run_in_background(void) {
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + 5);
}
