/* There are as many cores as --threads, and a thread computes only while it holds one. Jobs queue
 * for cores by ticket and hand them round at checkpoints. Helpers take only cores that no job
 * wants, so a lone job gets them all.
 *
 * Locking: `lock` guards the crew and the list of loops. Atomic fields are also read without it.
 * No thread sleeps while it holds a core. */
#include "base/crew.h"

#include "base/clock.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define TIME_SLICE 0.02
/* Waking a thread costs more than many loop items do, so a thread spins this long first. */
#define SPIN_TIME 0.0002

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

struct ec_crew {
    pthread_mutex_t lock;
    pthread_cond_t work_offered;
    pthread_cond_t core_returned;
    size_t threads;
    size_t free_cores;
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

static void take_core_locked(ec_crew *crew) {
    size_t ticket = crew->next_ticket++;
    crew->waiting++;
    while (ticket != crew->serving || crew->free_cores == 0) {
        pthread_cond_wait(&crew->core_returned, &crew->lock);
    }
    crew->waiting--;
    crew->serving++;
    if (--crew->free_cores > 0) {
        pthread_cond_broadcast(crew->waiting ? &crew->core_returned : &crew->work_offered);
    }
}

static void return_core_locked(ec_crew *crew) {
    crew->free_cores++;
    pthread_cond_broadcast(&crew->core_returned);
    if (crew->loops) {
        pthread_cond_signal(&crew->work_offered);
    }
}

static void with_lock(ec_crew *crew, void (*action)(ec_crew *)) {
    if (crew) {
        pthread_mutex_lock(&crew->lock);
        action(crew);
        pthread_mutex_unlock(&crew->lock);
    }
}

void ec_crew_take_core(ec_crew *crew) {
    with_lock(crew, take_core_locked);
}

void ec_crew_return_core(ec_crew *crew) {
    with_lock(crew, return_core_locked);
}

static void hand_over_locked(ec_crew *crew) {
    crew->last_handover = ec_seconds();
    return_core_locked(crew);
    take_core_locked(crew);
}

void ec_crew_share_core(ec_crew *crew) {
    if (crew && crew->waiting > 0 && ec_seconds() - crew->last_handover > TIME_SLICE) {
        with_lock(crew, hand_over_locked);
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

static loop *least_helped_loop(const ec_crew *crew) {
    loop *best = NULL;
    for (loop *open = crew->loops; open; open = open->next) {
        if (open->next_item < open->count && !open->failed &&
            (!best || open->helpers < best->helpers)) {
            best = open;
        }
    }
    return best;
}

static void spin_for_work(ec_crew *crew) {
    size_t seen = crew->loops_offered;
    pthread_mutex_unlock(&crew->lock);
    double until = ec_seconds() + SPIN_TIME;
    while (crew->loops_offered == seen && crew->waiting == 0 && ec_seconds() < until) {
    }
    pthread_mutex_lock(&crew->lock);
}

static void *help(void *argument) {
    ec_crew *crew = argument;
    ec_run_in_background();
    pthread_mutex_lock(&crew->lock);
    size_t slot = ++crew->slots_given;
    while (!crew->stopping) {
        loop *open = crew->free_cores > 0 && crew->waiting == 0 ? least_helped_loop(crew) : NULL;
        if (!open) {
            pthread_cond_wait(&crew->work_offered, &crew->lock);
            continue;
        }
        crew->free_cores--;
        open->helpers++;
        pthread_mutex_unlock(&crew->lock);
        while (crew->waiting == 0 && run_item(open, open->next_item++, slot)) {
        }
        pthread_mutex_lock(&crew->lock);
        open->helpers--;
        return_core_locked(crew);
        if (!least_helped_loop(crew)) {
            spin_for_work(crew);
        }
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

/* Some kernels wake a thread on its waker's processor and take seconds to spread the two, which
 * would leave a short job on one core. So helpers are kept off the caller's processor. */
static void steer_helpers(ec_crew *crew) {
    int processor = sched_getcpu();
    if (processor < 0 || processor == crew->avoided_processor || CPU_COUNT(&crew->allowed) < 2) {
        return;
    }
    crew->avoided_processor = processor;
    cpu_set_t others = crew->allowed;
    CPU_CLR((size_t)processor, &others);
    for (size_t i = 0; i < crew->helper_count; i++) {
        pthread_setaffinity_np(crew->helpers[i], sizeof others, &others);
    }
}

static void offer(ec_crew *crew, loop *open) {
    pthread_mutex_lock(&crew->lock);
    if (!crew->loops) {
        steer_helpers(crew);
    }
    open->next = crew->loops;
    crew->loops = open;
    pthread_cond_broadcast(&crew->work_offered);
    pthread_mutex_unlock(&crew->lock);
    crew->loops_offered++;
}

static void withdraw(ec_crew *crew, loop *open) {
    double until = ec_seconds() + SPIN_TIME;
    while (open->helpers > 0 && ec_seconds() < until) {
    }
    pthread_mutex_lock(&crew->lock);
    loop **link = &crew->loops;
    while (*link != open) {
        link = &(*link)->next;
    }
    *link = open->next;
    if (open->helpers > 0) {
        return_core_locked(crew);
        while (open->helpers > 0) {
            pthread_cond_wait(&crew->core_returned, &crew->lock);
        }
        take_core_locked(crew);
    }
    pthread_mutex_unlock(&crew->lock);
}

bool ec_crew_run(ec_crew *crew, size_t count, ec_loop_body *body, void *context, ec_error *error) {
    /* The caller keeps the first item. Where that is the large one, with loops of its own, the
     * helpers are free to join those. */
    loop running = {body, context, count, .next_item = 1, .error = error};
    bool shared = crew && crew->threads > 1 && count > 1;
    if (shared) {
        offer(crew, &running);
    }
    for (size_t item = 0; run_item(&running, item, 0);) {
        item = running.next_item++;
    }
    if (shared) {
        withdraw(crew, &running);
    }
    return !running.failed;
}

size_t ec_crew_threads(const ec_crew *crew) {
    return crew ? crew->threads : 1;
}

ec_crew *ec_crew_start(size_t threads, ec_error *error) {
    ec_crew *crew = calloc(1, sizeof *crew);
    if (!crew) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->work_offered, NULL);
    pthread_cond_init(&crew->core_returned, NULL);
    crew->threads = threads < EC_MAX_THREADS ? threads : EC_MAX_THREADS;
    crew->free_cores = crew->threads;
    crew->avoided_processor = -1;
    sched_getaffinity(0, sizeof crew->allowed, &crew->allowed);
    for (; crew->helper_count + 1 < crew->threads; crew->helper_count++) {
        if (pthread_create(&crew->helpers[crew->helper_count], NULL, help, crew) != 0) {
            ec_crew_stop(crew);
            ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start %zu threads.", threads);
            return NULL;
        }
    }
    return crew;
}

void ec_crew_stop(ec_crew *crew) {
    if (!crew) {
        return;
    }
    pthread_mutex_lock(&crew->lock);
    crew->stopping = true;
    pthread_cond_broadcast(&crew->work_offered);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->helper_count; i++) {
        pthread_join(crew->helpers[i], NULL);
    }
    free(crew);
}

void ec_run_in_background(void) {
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + 5);
}
