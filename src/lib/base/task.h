/* What a long computation shares with its owner: its threads, its progress, and a flag that cancels
 * it. The owner may read `phase` and `fraction`, and set `cancelled`, from any thread. */
#ifndef EC_BASE_TASK_H
#define EC_BASE_TASK_H

#include "base/thread_pool.h"

#include <stdatomic.h>
#include <stdint.h>

typedef struct {
    ec_thread_pool *thread_pool; /* or NULL */
    double deadline;             /* on ec_seconds' clock; 0 for none */
    atomic_bool cancelled;
    _Atomic(const char *) phase;
    _Atomic double fraction;
    double phase_start; /* the part of the whole that the current phase covers */
    double phase_end;
    void (*on_checkpoint)(void *context); /* optional; called on any of the task's threads */
    void *checkpoint_context;
} ec_task;

/* Fails once the task is cancelled or past its deadline, and may lend the caller's core to another
 * job for a while. A long loop calls it every few milliseconds. */
bool ec_task_checkpoint(ec_task *task, ec_error *error);

/* Sleeps briefly without holding a core, then acts as a checkpoint. */
bool ec_task_pause(ec_task *task, ec_error *error);

/* Starts a phase, during which the task's fraction rises from its present value to `end`. */
void ec_task_begin_phase(ec_task *task, const char *phase, double end);

/* Reports the share of the phase that is done. The fraction never falls. */
void ec_task_report(ec_task *task, double done);

/* Adds to the share of the phase that is done, for work that threads do side by side. */
void ec_task_advance(ec_task *task, double share);

/* A parallel loop with a checkpoint before each item. */
bool ec_parallel(ec_task *task, size_t count, ec_loop_body *body, void *context, ec_error *error);

/* A parallel loop for items that each need much memory: at most `at_once` run at a time, and the
 * body's `slot` stays below that. */
bool ec_parallel_limited(ec_task *task, size_t count, size_t at_once, ec_loop_body *body,
                         void *context, ec_error *error);

/* How many items of this size may run at once: as many as fit in 256 MiB, and at least two. */
size_t ec_max_concurrent_items(double bytes_each);

/* A parallel loop over the numbers below `count`, in ranges of `grain` numbers. */
typedef void ec_range_body(void *context, uint32_t first, uint32_t end, size_t slot);
bool ec_parallel_ranges(ec_task *task, uint32_t count, uint32_t grain, ec_range_body *body,
                        void *context, ec_error *error);

#endif
