/* Shares a fixed number of cores among jobs, and runs their parallel loops. A "core" here is a
 * permit to compute, not a particular CPU. thread_pool.c describes the design. */
#ifndef EC_BASE_THREAD_POOL_H
#define EC_BASE_THREAD_POOL_H

#include "base/error.h"

enum {
    EC_MAX_THREADS = 256
};

typedef struct ec_thread_pool ec_thread_pool;

/* Processes one item of a parallel loop, and returns false on failure. `slot` identifies the
 * thread, so it can index per-thread scratch space: it is below the pool's size, and no two
 * items of a loop run at once with the same slot. Each slot gets its items in ascending order. */
typedef bool ec_loop_body(void *context, size_t item, size_t slot, ec_error *error);

/* Creates a pool with `threads` cores, but at most EC_MAX_THREADS, and starts one helper thread
 * fewer than that. Returns NULL if memory or a thread cannot be had. */
ec_thread_pool *ec_thread_pool_start(size_t threads, ec_error *error);

/* Joins the helper threads and frees the pool, which may be NULL. No loop may be running. */
void ec_thread_pool_stop(ec_thread_pool *pool);

/* Takes a core without waiting, so that a small job can start while large ones run. If none is
 * free, the next thread to pass a checkpoint gives up its own. Returns false if more than half
 * of the cores would then be borrowed. The borrower computes without the pool, and is never
 * asked to share its core. */
bool ec_thread_pool_borrow_core(ec_thread_pool *pool);

/* Gives back a core that was taken with ec_thread_pool_borrow_core. */
void ec_thread_pool_return_borrowed(ec_thread_pool *pool);

/* The functions below accept a NULL pool, which stands for the calling thread alone. */

/* Returns the number of cores, or 1 for a NULL pool. */
size_t ec_thread_pool_size(const ec_thread_pool *pool);

/* Waits for a core, first come first served. A thread must hold one while it computes. */
void ec_thread_pool_take_core(ec_thread_pool *pool);

/* Gives back a core that was taken with ec_thread_pool_take_core. */
void ec_thread_pool_return_core(ec_thread_pool *pool);

/* Gives up the caller's core and queues for one again, if a core is owed to a borrower, or if
 * another job is waiting and the time slice is over. Checkpoints call this. */
void ec_thread_pool_share_core(ec_thread_pool *pool);

/* Calls `body` for each item below `count`, on the caller's core and any idle ones, and waits
 * for all calls to end. Loops may be nested. After a failure no more items are started, and it
 * returns false with the first error. */
bool ec_thread_pool_run(ec_thread_pool *pool, size_t count, ec_loop_body *body, void *context,
                        ec_error *error);

/* Waits until the thread may call BLAS or LAPACK, which support only a limited number of callers
 * at once. The thread must not pass a checkpoint before it calls ec_leave_blas. */
void ec_enter_blas(ec_thread_pool *pool);

/* Ends a section that ec_enter_blas began. */
void ec_leave_blas(ec_thread_pool *pool);

/* Lowers the calling thread's priority, so that requests are answered ahead of computation. */
void ec_run_in_background(void);

#endif
