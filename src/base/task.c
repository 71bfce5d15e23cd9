#include "base/task.h"

#include "base/clock.h"

#include <math.h>

bool ec_task_checkpoint(ec_task *task, ec_error *error) {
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
