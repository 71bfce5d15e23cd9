/* The cores that all jobs share, and the helper threads that join their parallel loops. */
#ifndef EC_BASE_THREAD_POOL_H
#define EC_BASE_THREAD_POOL_H

#include "base/error.h"

enum {
    EC_MAX_THREADS = 256
};

typedef struct ec_thread_pool ec_thread_pool;

/* One item of a loop. No two items run at once with the same `slot`, which is below the pool's
 * size, and each slot sees its items in rising order. */
typedef bool ec_loop_body(void *context, size_t item, size_t slot, ec_error *error);

ec_thread_pool *ec_thread_pool_start(size_t threads, ec_error *error);
void ec_thread_pool_stop(ec_thread_pool *pool);

/* Takes a core at once, from whoever next passes a checkpoint, unless that would leave the others
 * under half. The borrower computes without the pool, and is not asked to share. */
bool ec_thread_pool_borrow_core(ec_thread_pool *pool);
void ec_thread_pool_return_borrowed(ec_thread_pool *pool);

/* The rest accept NULL, which stands for the calling thread alone. */
size_t ec_thread_pool_size(const ec_thread_pool *pool);

/* A thread holds a core while it computes. */
void ec_thread_pool_take_core(ec_thread_pool *pool);
void ec_thread_pool_return_core(ec_thread_pool *pool);

/* Lets a waiting job have the caller's core for a while, if it is that job's turn. */
void ec_thread_pool_share_core(ec_thread_pool *pool);

/* Runs every item, on the caller's core and any idle ones. Stops at the first failure. */
bool ec_thread_pool_run(ec_thread_pool *pool, size_t count, ec_loop_body *body, void *context,
                        ec_error *error);

/* Around calls of BLAS and LAPACK, which take only so many callers. No checkpoint may lie between.
 */
void ec_enter_blas(ec_thread_pool *pool);
void ec_leave_blas(ec_thread_pool *pool);

/* Lowers the calling thread's priority, so that requests are answered ahead of computation. */
void ec_run_in_background(void);

#endif
