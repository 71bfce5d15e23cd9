#include "base/task.h"

#include "base/arena.h"
#include "base/clock.h"

#include <math.h>

bool ec_task_checkpoint(ec_task *task, ec_error *error) {
    if (task->on_checkpoint) {
        task->on_checkpoint(task->checkpoint_context);
    }
    if (task->cancelled) {
        return EC_FAIL(error, EC_CANCELLED, "cancelled", "The job was cancelled.");
    }
    if (task->deadline > 0 && ec_seconds() > task->deadline) {
        return EC_FAIL(error, EC_TIMED_OUT, "timeout",
                       "The job ran past its timeout. Allow more time, or choose a faster preset "
                       "or a lower max_dimension.");
    }
    ec_thread_pool_share_core(task->thread_pool);
    return true;
}

bool ec_task_pause(ec_task *task, ec_error *error) {
    ec_thread_pool_return_core(task->thread_pool);
    ec_sleep(0.002);
    ec_thread_pool_take_core(task->thread_pool);
    return ec_task_checkpoint(task, error);
}

void ec_task_begin_phase(ec_task *task, const char *phase, double end) {
    task->phase_start = task->fraction;
    task->phase_end = fmax(end, task->phase_start);
    task->phase = phase;
}

void ec_task_report(ec_task *task, double done) {
    double reached = task->phase_start + (task->phase_end - task->phase_start) * fmin(done, 1);
    double known = task->fraction;
    while (reached > known && !atomic_compare_exchange_weak(&task->fraction, &known, reached)) {
    }
}

void ec_task_advance(ec_task *task, double share) {
    double span = task->phase_end - task->phase_start;
    ec_task_report(task, span > 0 ? (task->fraction - task->phase_start) / span + share : 0);
}

typedef struct {
    ec_task *task;
    ec_loop_body *body;
    void *context;
} checked_loop;

static bool run_checked(void *context, size_t item, size_t slot, ec_error *error) {
    const checked_loop *loop = context;
    return ec_task_checkpoint(loop->task, error) && loop->body(loop->context, item, slot, error);
}

bool ec_parallel(ec_task *task, size_t count, ec_loop_body *body, void *context, ec_error *error) {
    checked_loop loop = {task, body, context};
    return ec_thread_pool_run(task->thread_pool, count, run_checked, &loop, error);
}

typedef struct {
    checked_loop items;
    size_t count;
    atomic_size_t next;
} limited_loop;

static bool run_items(void *context, size_t runner, size_t slot, ec_error *error) {
    (void)slot;
    limited_loop *loop = context;
    for (size_t item; (item = loop->next++) < loop->count;) {
        if (!run_checked(&loop->items, item, runner, error)) {
            loop->next = loop->count;
            return false;
        }
    }
    return true;
}

bool ec_parallel_limited(ec_task *task, size_t count, size_t at_once, ec_loop_body *body,
                         void *context, ec_error *error) {
    limited_loop loop = {{task, body, context}, count};
    return at_once >= ec_thread_pool_size(task->thread_pool)
               ? ec_parallel(task, count, body, context, error)
               : ec_thread_pool_run(task->thread_pool, at_once, run_items, &loop, error);
}

size_t ec_max_concurrent_items(double bytes_each) {
    return (size_t)fmin(fmax((256 << 20) / (bytes_each + 1), 2), EC_MAX_THREADS);
}

typedef struct {
    ec_range_body *body;
    void *context;
    uint32_t count;
    uint32_t grain;
} range_loop;

static bool run_range(void *context, size_t item, size_t slot, ec_error *error) {
    (void)error;
    const range_loop *loop = context;
    uint32_t first = (uint32_t)item * loop->grain;
    loop->body(loop->context, first, first + EC_MIN(loop->grain, loop->count - first), slot);
    return true;
}

bool ec_parallel_ranges(ec_task *task, uint32_t count, uint32_t grain, ec_range_body *body,
                        void *context, ec_error *error) {
    range_loop loop = {body, context, count, grain};
    return ec_parallel(task, ec_divide_up(count, grain), run_range, &loop, error);
}
